/**
 * Reads a JSON list of objects, or JSON Lines, one object at a time.
 * @module
 */
import { quoted } from "../../../dsl/file/wording.ts";
import type { Columns, Row, Sheet } from "./columns.ts";
import { Mistake, ROW_CHARACTERS } from "./mistake.ts";
import type { Text } from "./text.ts";

const SHAPE = 'Rows in JSON are a list of objects, as in [{"name": "Ann"}], or one object a line.';
/** A string, with its colon if it is a key, or else a number. */
const TOKEN = /("(?:[^"\\]|\\.)*")(\s*:)?|-?\d+(?:\.\d+)?(?:[eE][+-]?\d+)?/g;
/** The most names of columns that are kept for messages. */
const MOST_HEADINGS = 1000;

/** The text of each outermost object, with the line on which it starts. */
function* objects(text: Text): Generator<{ line: number; json: string }> {
  let [line, start, depth, json] = [1, 1, 0, ""];
  let [inString, isEscaped] = [false, false];
  let listLine: number | undefined;
  const unclosed = () =>
    new Mistake(start, "This object never ends. Close its quotes and brackets.");
  for (const piece of text.pieces()) {
    let from = 0;
    for (let at = 0; at < piece.length; at++) {
      const character = piece[at];
      if (character === "\n") {
        if (inString) {
          throw new Mistake(line, "A string is not closed on this line. Write a new line as \\n.");
        }
        line++;
      } else if (inString) {
        inString = isEscaped || character !== '"';
        isEscaped = !isEscaped && character === "\\";
      } else if (character === "{") {
        if (depth++ === 0) [start, from, json] = [line, at, ""];
      } else if (depth > 0) {
        inString = character === '"';
        if (character === "}" && --depth === 0) {
          yield { line: start, json: json + piece.slice(from, at + 1) };
        }
      } else if (character === (listLine ? "]" : "[")) listLine = listLine ? undefined : line;
      else if (!/[\s,]/.test(character)) {
        throw new Mistake(line, `${quoted(character)} stands where a row should start. ${SHAPE}`);
      }
    }
    if (depth > 0 && (json += piece.slice(from)).length > ROW_CHARACTERS) {
      throw new Mistake(start, `This object is too long for a row, or never ends. ${SHAPE}`);
    }
  }
  if (depth > 0) throw unclosed();
  if (listLine) {
    throw new Mistake(listLine, 'This list has no "]". Add it, unless the file was cut short.');
  }
}

/** An object's members. Numbers stay as they were typed, and a key that is there twice is kept. */
function members(json: string, line: number): [string, unknown][] {
  let count = 0;
  const exact = json.replace(
    TOKEN,
    (token, string?: string, colon?: string) =>
      colon ? `"${count++}:${token.slice(1)}` : string ?? `"${token}"`,
  );
  try {
    return Object.entries(JSON.parse(exact)).map((
      [key, value],
    ) => [key.replace(/^\d+:/, ""), value]);
  } catch {
    throw new Mistake(
      line,
      "This object is not valid JSON. Put each name and text in double quotes, with a comma " +
        "between members and none after the last.",
    );
  }
}

/** Whether a file's name or its first characters say that it is JSON. */
export function isJson(name: string, text: Text): boolean {
  return /\.(json|jsonl|ndjson)$/i.test(name) ||
    /^\s*(\[\s*[{[\]]|\{\s*["}])/.test(text.pieces().next().value);
}

/** The objects of a text as rows. A key that is absent or `null` leaves a variable its default. */
export function jsonSheet(text: Text, columns: Columns): Sheet {
  const headings = new Set<string>();
  let last = { keys: "", places: new Map<string, number>() };

  function rowOf(json: string, line: number): Row | undefined {
    const all = members(json, line);
    const keys = all.map(([key]) => key);
    if (last.keys !== JSON.stringify(keys)) {
      last = { keys: JSON.stringify(keys), places: columns.places(keys, line) };
      for (const key of keys) {
        if (headings.size < MOST_HEADINGS || columns.meant(key).length > 0) headings.add(key);
      }
    }
    if (all.every(([, value]) => value === null || value === "")) return undefined;
    const inner = last.places.size === 0 && all.find(([, value]) => value instanceof Object);
    if (inner) {
      throw new Mistake(
        line,
        `This object names no variable. If ${quoted(inner[0])} holds the rows, save them alone. ` +
          SHAPE,
      );
    }
    const values = new Map<string, string>();
    for (const [name, place] of last.places) {
      const value = all[place][1];
      if (value instanceof Object) {
        throw new Mistake(line, `"${name}" holds a list or an object. Give it one value.`);
      }
      if (value !== null) values.set(name, String(value));
    }
    return { line, values };
  }

  return {
    headings,
    *read(): Generator<Row | Mistake> {
      for (const { line, json } of objects(text)) {
        try {
          const row = rowOf(json, line);
          if (row) yield row;
        } catch (error) {
          if (!(error instanceof Mistake)) throw error;
          yield error;
        }
      }
    },
  };
}
