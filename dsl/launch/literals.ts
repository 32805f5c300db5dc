/**
 * Takes a launch string out of pasted Python, C or C++, such as a call of OpenCV's `VideoCapture`.
 * Nothing is run, so a string that the program would have put together is refused.
 * @module
 */
import { excerpt, LaunchSyntaxError } from "./error.ts";

/** A string's value, and for each of its characters the index in the code. */
export interface Quotation {
  readonly text: string;
  readonly origins: readonly number[];
}

interface Literal {
  readonly start: number;
  readonly end: number;
  /** Such as Python's `f` and `r`, in lower case. */
  readonly prefix: string;
  readonly body: string;
  readonly bodyStart: number;
}

const TOKEN = new RegExp(
  [
    String.raw`(?<=^|\s)(?:#(?!define)|//)[^\n]*|/\*[^]*?\*/`,
    String.raw`\bR"\((?<verbatim>[^]*?)\)"`,
    String
      .raw`(?<prefix>\b[fFrRbBuUL]{1,2})?(?<mark>"""|'''|"|')(?<body>(?:\\[^]|[^\\])*?)\k<mark>`,
  ].join("|"),
  "dg",
);
/** What may stand between the pieces of one string. */
const GLUE = /^(?:[\s\\+()]|<<)*$/;
/** An element with a property, which may itself hold a chain in quotes. */
const ELEMENT = /^\s*(?!(?:auto|string|const|var|let)\b)[\w-]+\s+[\w:-]+=\S/;
const ESCAPES: Readonly<Record<string, string>> = { n: "\n", t: "\t", r: "\r", "\n": "" };
const CURE = "Write the value in its place";

/** The string literals, and the code with blanks in place of them and of its comments. */
function scan(code: string): { literals: Literal[]; rest: string } {
  const literals = [...code.matchAll(TOKEN)].flatMap(({ 0: all, index, groups, indices }) => {
    const { verbatim, prefix = verbatim === undefined ? "" : "r", body = verbatim } = groups!;
    if (body === undefined) return [];
    const [bodyStart] = indices!.groups!.body ?? indices!.groups!.verbatim;
    return { start: index, end: index + all.length, prefix: prefix.toLowerCase(), body, bodyStart };
  });
  return { literals, rest: code.replace(TOKEN, (token) => " ".repeat(token.length)) };
}

function valueOf({ prefix, body, bodyStart }: Literal): { char: string; at: number }[] {
  // Nobody means a tab by C:\temp.
  const isRaw = prefix.includes("r") || /\b[A-Za-z]:\\[^\\]/.test(body);
  const pieces = prefix.includes("f") ? /\\[^]|\{\{|\}\}|\{[^}]*\}?|[^]/g : /\\[^]|[^]/g;
  return [...body.matchAll(pieces)].flatMap(({ 0: piece, index }) => {
    const at = bodyStart + index;
    if (/^\{[^{]/.test(piece)) {
      throw new LaunchSyntaxError(at, `Python fills in ${excerpt(piece)} of this f-string`, CURE);
    }
    const text = /^(\{\{|\}\})$/.test(piece) || (!isRaw && /^\\["'\\]/.test(piece))
      ? piece[1]
      : (!isRaw && piece[0] === "\\" ? ESCAPES[piece[1]] : undefined) ?? piece;
    return text.split("").map((char) => ({ char, at }));
  });
}

/** Refuses a string that the code round it adds to, or fills in. */
function refuseComputed(pieces: readonly Literal[], { text, origins }: Quotation, rest: string) {
  const [{ start }, { end }] = [pieces[0], pieces.at(-1)!];
  const [before, after] = [rest.slice(0, start).trimEnd(), rest.slice(end)];
  const added = /^[\s\\)]*(?:\+|<<)[\s\\]*(?=\S)/.exec(after)?.[0].length;
  if (added !== undefined || /\+=?$/.test(before) || rest.includes("+=")) {
    const cause = "The program joins this string with another value";
    throw new LaunchSyntaxError(added ? end + added : start, cause, `${CURE}, inside one string`);
  }
  const isFormat = /^[\s\\)]*(%|\.format\b)/.test(after) ||
    /(printf|format)\s*\([^()]*$/.test(before);
  const hole = isFormat && /%(\(\w+\))?[\d.]*[a-z]|\{\w*\}/.exec(text);
  if (hole) {
    const cause = `The program fills in ${excerpt(hole[0])} of this format string`;
    throw new LaunchSyntaxError(origins[hole.index], cause, CURE);
  }
}

/** The launch string in `code`, or `undefined` if that is itself a launch string or a command. */
export function launchStringIn(code: string): Quotation | undefined {
  const { literals, rest } = scan(code);
  if (/!(?!=)|gst-launch/.test(rest) || ELEMENT.test(code)) return undefined;
  const strings: Literal[][] = [];
  literals.forEach((literal, index) => {
    const joins = index > 0 && GLUE.test(rest.slice(literals[index - 1].end, literal.start));
    if (joins) strings.at(-1)!.push(literal);
    else strings.push([literal]);
  });
  const [pieces, second] = strings.filter((string) =>
    string.some(({ body }) => body.includes("!"))
  );
  if (!pieces) return undefined;
  const characters = pieces.flatMap(valueOf);
  const quotation = {
    text: characters.map(({ char }) => char).join(""),
    origins: characters.map(({ at }) => at),
  };
  refuseComputed(pieces, quotation, rest);
  if (!second) return quotation;
  throw new LaunchSyntaxError(second[0].start, "This is a second pipeline", "Give one at a time");
}
