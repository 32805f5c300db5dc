/**
 * How a pool and its children talk: a line of JSON for each message, on standard input and output.
 * @module
 */
import type { RowResult } from "./result.ts";
import type { Verdict } from "./verdict.ts";

type Cells = readonly (readonly [name: string, value: string])[];

/** The first message to a child. It holds the file's text, which may be edited meanwhile. */
export interface Briefing {
  readonly name: string;
  readonly text: string;
  readonly folder: string;
  readonly given: readonly (readonly [name: string, value: string | number | boolean])[];
  readonly strict: boolean;
}

/** Each further message: rows to check, or one to make. */
export type Order =
  | { readonly check: readonly Cells[] }
  | { readonly make: Cells; readonly force: boolean };

/** What a child says. A row that has to be made names its `outputs` first, as it begins to run. */
export interface Answer {
  readonly verdicts?: readonly Verdict[];
  readonly outputs?: readonly string[];
  readonly result?: RowResult;
}

/** An element or a library may print too, so a message stands on a line of its own, after this. */
const MARK = "\x1egstpipe ";

/** The text that carries a message. */
export function encode(message: Briefing | Order | Answer): string {
  return `\n${MARK}${JSON.stringify(message)}\n`;
}

/** The messages in a stream. All else in it is dropped. */
export async function* messagesIn<T>(stream: ReadableStream<Uint8Array>): AsyncGenerator<T, void> {
  const decoder = new TextDecoder();
  let open = "";
  for await (const chunk of stream) {
    const lines = (open + decoder.decode(chunk, { stream: true })).split("\n");
    open = lines.pop()!;
    if (!open.startsWith(MARK)) open = open.slice(0, MARK.length);
    for (const line of lines) if (line.startsWith(MARK)) yield JSON.parse(line.slice(MARK.length));
  }
}
