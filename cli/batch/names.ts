/**
 * What a row's values may do to the name of an output.
 * @module
 */
import { isAbsolute, relative, resolve } from "node:path";
import { piecesOf } from "../../dsl/file/variables.ts";
import { quoted } from "../../dsl/file/wording.ts";

/** In bytes, as Linux allows them. A path leaves room for the hidden files beside it. */
const LONGEST = { name: 255, path: 3900 };
const NUMBER = "{n}";
/** What the number of a picture takes up. */
const DIGITS = "000000";

/** An output's name, and how it came about. */
export interface Naming {
  /** As it stands in the file. */
  readonly written: string;
  /** The folder that it starts from. */
  readonly base: string;
  /** With the variables filled in, as it will be opened. */
  readonly path: string;
  readonly isSeries: boolean;
  /** The values of all variables, and of those that the row has set. */
  readonly variables: ReadonlyMap<string, string>;
  readonly row: ReadonlyMap<string, unknown>;
}

function tooLong({ path, isSeries }: Naming): string | undefined {
  const bytes = new TextEncoder().encode(isSeries ? path.replaceAll(NUMBER, DIGITS) : path);
  const name = new TextDecoder("latin1").decode(bytes).split("/")
    .find(({ length }) => length > LONGEST.name);
  if (!name && bytes.length <= LONGEST.path) return undefined;
  const [what, size] = name ? ["name", name.length] as const : ["path", bytes.length] as const;
  return `The output's ${what} would take ${size} bytes, and ${LONGEST[what]} is the most. ` +
    "Shorten the value, or name the output by another column.";
}

/** Why the row cannot give its output this name, if it cannot. */
export function namingFault(naming: Naming): string | undefined {
  const { written, base, path, isSeries, variables, row } = naming;
  const pieces = piecesOf(written).map((piece) =>
    typeof piece === "string"
      ? { text: piece }
      : { text: variables.get(piece.variable)!, column: row.has(piece.variable) && piece.variable }
  );
  const cells = pieces.filter(({ column }) => column);
  if (cells.length === 0) return tooLong(naming);
  const joined = (some: typeof pieces) => some.map(({ text }) => text).join("");
  const folder = joined(pieces.slice(0, pieces.indexOf(cells[0]))).replace(/[^/]*$/, "");
  const rest = joined(pieces).slice(folder.length);
  const blame = (pattern: RegExp) => {
    const { column, text } = cells.find(({ text }) => pattern.test(text)) ?? cells[0];
    return `"${column}" is ${text === "" ? "empty" : quoted(text)}`;
  };

  if (cells.some(({ text }) => /\p{Cc}/u.test(text))) {
    return `${blame(/\p{Cc}/u)}, and the name of an output cannot hold a line break or another ` +
      "control character. Take it out, or name the output by another column.";
  }
  if (cells.some(({ text }) => text.trim() === "") && /(^|\/)\s*(\/|(\.\w+)?$)/.test(rest)) {
    return `${blame(/^\s*$/)}, which leaves the output ${quoted(folder + rest)} without a name. ` +
      "Fill in the cell, or give the variable a default.";
  }
  const climbs = (name: string) => name.split("/").includes("..");
  // A link among the folders makes ".." lead anywhere, so none is taken, even if it seems to stay.
  if (
    climbs(rest) || climbs(relative(resolve(base, folder), path)) || isAbsolute(rest)
  ) {
    return `${blame(/^\/|\.\./)}, which leads the output out of the folder ` +
      `${quoted(resolve(base, folder))}. A row can only name a file inside it.`;
  }
  const numbers = (text: string) => text.split(NUMBER).length;
  const own = pieces.map(({ text, column }) => column ? "\0" : text).join("");
  if (isSeries && numbers(joined(pieces)) > numbers(own)) {
    return `${blame(/[{}]/)}, and in the name of pictures ${NUMBER} would be taken for their ` +
      "number. Take it out, or name the pictures by another column.";
  }
  return tooLong(naming);
}
