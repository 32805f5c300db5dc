/**
 * Refuses a builder's wrong argument.
 * @module
 */
import type { Mistake } from "./mistakes.ts";
import { read, type Rule } from "./rule.ts";

/** A builder was given an argument that it cannot use. */
export class OptionError extends TypeError {
  /** Always `"OptionError"`. */
  override readonly name = "OptionError";
}

/** Gives a frozen copy of a valid value, or throws. `call` names the builder, `what` the argument. */
export function validate<T>(call: string, what: string, rule: Rule<T>, value: unknown): T {
  const mistakes: Mistake[] = [];
  const result = read(rule, value, mistakes);
  if (mistakes.length === 0) return result;
  const sentences = mistakes.map(({ path, message }) => {
    const keys = path.map((key) => typeof key === "number" ? `[${key}]` : `.${String(key)}`);
    return `${path.length ? `"${keys.join("").replace(/^\./, "")}"` : what} ${message}`;
  });
  throw new OptionError(`${call}: ${sentences.join("; ")}`);
}
