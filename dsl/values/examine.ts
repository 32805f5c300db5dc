/**
 * Checks a value with zod: a builder's argument, or a part of a pipeline file.
 * @module
 */
import type * as z from "zod/mini";
import { type Mistake, mistake, say } from "./mistakes.ts";

function word(issue: z.core.$ZodRawIssue): string | undefined {
  switch (issue.code) {
    case "invalid_type":
      return say.wrongType(issue.input, issue.expected);
    case "too_small":
      return issue.origin === "array" ? say.empty : say.tooSmall(issue.minimum);
    case "too_big":
      return say.tooBig(issue.maximum);
    case "invalid_value":
      return say.notAChoice(issue.input, issue.values.map(String));
    case "invalid_key":
      return say.badKey;
    case "unrecognized_keys":
      // Carries the known keys to `flatten`, which words one sentence for each unknown key.
      return Object.keys((issue.inst as z.ZodMiniObject).shape).join(" ") || " ";
  }
}

function flatten(issue: z.core.$ZodIssue, base: readonly PropertyKey[]): Mistake[] {
  const path = [...base, ...issue.path];
  if (issue.code === "unrecognized_keys") {
    const known = issue.message.split(" ").filter(Boolean);
    return issue.keys.map((key) => mistake([...path, key], say.unknownKey(key, known)));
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
  return [mistake(path, issue.message, issue.code === "invalid_key" ? undefined : issue.input)];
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
export function examine<S extends z.ZodMiniType>(
  schema: S,
  value: unknown,
): { value: z.output<S>; mistakes?: undefined } | { mistakes: Mistake[] } {
  // `jitless`: compiling a validator costs more than the few calls that most pipelines need.
  const result = schema.safeParse(value, { error: word, reportInput: true, jitless: true });
  if (result.success) return { value: freeze(result.data) };
  return { mistakes: result.error.issues.flatMap((issue) => flatten(issue, [])) };
}
