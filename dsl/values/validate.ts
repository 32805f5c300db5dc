/**
 * Refuses a builder's wrong argument.
 * @module
 */
import type * as z from "zod/mini";
import { examine } from "./examine.ts";

/** A builder was given an argument that it cannot use. */
export class OptionError extends TypeError {
  /** Always `"OptionError"`. */
  override readonly name = "OptionError";
}

/** Gives a frozen copy of a valid value, or throws. `call` names the builder, `what` the argument. */
export function validate<T>(
  call: string,
  what: string,
  schema: z.ZodMiniType<T>,
  value: unknown,
): T {
  const result = examine(schema, value);
  if (!result.mistakes) return result.value;
  const sentences = result.mistakes.map(({ path, message }) => {
    const keys = path.map((key) => typeof key === "number" ? `[${key}]` : `.${String(key)}`);
    return `${path.length ? `"${keys.join("").replace(/^\./, "")}"` : what} ${message}`;
  });
  throw new OptionError(`${call}: ${sentences.join("; ")}`);
}
