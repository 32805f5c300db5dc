/**
 * Checks a value against a schema, and puts what is wrong into sentences.
 * @module
 */
import { closestString } from "@std/text/closest-string";
import type * as z from "zod";

/** A builder was given an argument that it cannot use. */
export class OptionError extends TypeError {
  /** Always `"OptionError"`. */
  override readonly name = "OptionError";
}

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

function nearest(word: unknown, words: readonly string[]): string {
  const list = words.map((each) => `"${each}"`).join(", ");
  if (typeof word !== "string" || words.length < 2) return list;
  return `${list} (did you mean "${closestString(word.slice(0, 64), words)}"?)`;
}

/** Words the issues for which a schema has no message of its own. */
function word(issue: z.core.$ZodRawIssue): string | undefined {
  switch (issue.code) {
    case "invalid_type":
      if (issue.input === undefined) return "is missing";
      return `must be ${EXPECTED[issue.expected] ?? `a ${issue.expected}`}`;
    case "too_small":
      return issue.origin === "array" ? "must not be empty" : `must be at least ${issue.minimum}`;
    case "too_big":
      return `must be at most ${issue.maximum}`;
    case "invalid_value":
      return `must be one of ${nearest(issue.input, issue.values.map(String))}`;
    case "invalid_key":
      return "is not a name for a property";
    case "unrecognized_keys":
      // Carries the known keys to `flatten`, which words one sentence for each unknown key.
      return Object.keys((issue.inst as z.ZodObject).shape).join(" ");
  }
}

/** Shows a wrong value, unless it may hold a password or a stream key. */
function shown({ input, path, message }: z.core.$ZodIssue): string {
  if (path.at(-1) === "password" || message.startsWith("must be a URL")) return "";
  if (input === undefined || (typeof input === "object" && input !== null)) return "";
  if (typeof input !== "string") {
    return `, got ${typeof input === "function" ? "a function" : input}`;
  }
  if (/:\/|@/.test(input)) return "";
  return `, got ${JSON.stringify(input.length > 80 ? `${input.slice(0, 80)}…` : input)}`;
}

function flatten(issue: z.core.$ZodIssue, base: readonly PropertyKey[]): Mistake[] {
  const path = [...base, ...issue.path];
  if (issue.code === "unrecognized_keys") {
    const known = issue.message.split(" ").filter(Boolean);
    return issue.keys.map((key) => ({
      path: [...path, key],
      message: known.length === 0
        ? "is not an option: this call has none"
        : `is not an option; the options are ${nearest(key, known)}`,
    }));
  }
  if (issue.code === "invalid_union") {
    // Where only one alternative has the value's type, its own mistakes say more.
    const close = issue.errors.filter((issues) =>
      issues.some(({ code, path }) =>
        path.length > 0 || (code !== "invalid_type" && code !== "invalid_union")
      )
    );
    if (close.length === 1) return close[0].flatMap((inner) => flatten(inner, path));
  }
  return [{ path, message: issue.message + (issue.code === "invalid_key" ? "" : shown(issue)) }];
}

function freeze<T>(value: T): T {
  if (typeof value !== "object" || value === null) return value;
  if (!Array.isArray(value) && Object.getPrototypeOf(value) !== Object.prototype) return value;
  for (const [key, inner] of Object.entries(value)) {
    if (inner === undefined) delete (value as Record<string, unknown>)[key];
    else freeze(inner);
  }
  return Object.freeze(value);
}

/** Gives a frozen copy of a valid value, without its `undefined` keys, or all its mistakes. */
export function examine<S extends z.ZodType>(
  schema: S,
  value: unknown,
): { value: z.output<S>; mistakes?: undefined } | { mistakes: Mistake[] } {
  // `jitless`: compiling a validator costs more than the few calls that a script makes.
  const result = schema.safeParse(value, { error: word, reportInput: true, jitless: true });
  if (result.success) return { value: freeze(result.data) };
  return { mistakes: result.error.issues.flatMap((issue) => flatten(issue, [])) };
}

/** Like {@link examine}, but throws. `call` names the builder and `what` the argument. */
export function validate<S extends z.ZodType>(
  call: string,
  what: string,
  schema: S,
  value: unknown,
): z.output<S> {
  const result = examine(schema, value);
  if (!result.mistakes) return result.value;
  const sentences = result.mistakes.map(({ path, message }) => {
    const keys = path.map((key) => typeof key === "number" ? `[${key}]` : `.${String(key)}`);
    return `${path.length ? `"${keys.join("").replace(/^\./, "")}"` : what} ${message}`;
  });
  throw new OptionError(`${call}: ${sentences.join("; ")}`);
}
