/**
 * Puts what is wrong with a value into words, for a script's arguments and a file's values alike.
 * @module
 */
import { mayHoldSecret } from "../../runtime/diagnostics/secrets.ts";
import { nearest } from "../../runtime/diagnostics/suggest.ts";

/** One thing wrong with a value. */
export interface Mistake {
  /** The keys and indexes that lead to it. */
  readonly path: readonly PropertyKey[];
  /** Completes a sentence that starts with the name of what `path` leads to. */
  readonly message: string;
}

const EXPECTED: Readonly<Record<string, string>> = {
  int: "a whole number",
  boolean: "true or false",
  array: "a list",
  object: "an object",
  record: "an object",
};

function listed(word: unknown, words: readonly string[]): string {
  const list = words.map((each) => `"${each}"`).join(", ");
  const meant = typeof word === "string" && words.length > 1 && nearest(word, words);
  return meant ? `${list} (did you mean "${meant}"?)` : list;
}

/** The messages for which a schema has none of its own. */
export const say = {
  wrongType: (input: unknown, type: string): string =>
    input === undefined ? "is missing" : `must be ${EXPECTED[type] ?? `a ${type}`}`,
  empty: "must not be empty",
  tooSmall: (minimum: number | bigint): string => `must be at least ${minimum}`,
  tooBig: (maximum: number | bigint): string => `must be at most ${maximum}`,
  notAChoice: (input: unknown, choices: readonly string[]): string =>
    `must be one of ${listed(input, choices)}`,
  badKey: "is not a name for a property",
  unknownKey: (key: string, known: readonly string[]): string =>
    known.length === 0
      ? "is not an option: this call has none"
      : `is not an option; the options are ${listed(key, known)}`,
};

function shown(input: unknown): string {
  if (input === undefined || (typeof input === "object" && input !== null)) return "";
  if (typeof input !== "string") {
    return `, got ${typeof input === "function" ? "a function" : String(input)}`;
  }
  return `, got ${JSON.stringify(input.length > 80 ? `${input.slice(0, 80)}…` : input)}`;
}

/** A mistake that shows the wrong value, unless it may hold a password or a stream key. */
export function mistake(path: readonly PropertyKey[], message: string, input?: unknown): Mistake {
  const isSecret = message.startsWith("must be a URL") ||
    (typeof input !== "object" && mayHoldSecret(String(path.at(-1) ?? ""), String(input)));
  return { path, message: isSecret ? message : message + shown(input) };
}
