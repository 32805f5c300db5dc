/**
 * What may stand where in a file. The reader and the JSON Schema both follow this.
 * @module
 */
import * as z from "zod/mini";
import type { Signature } from "../calls/definition.ts";
import type { Role } from "../calls/graph.ts";
import { CALLS } from "../calls/table.ts";
import { alternatives } from "./values.ts";

/** The names of the calls that a file can hold in this place. */
export function namesOf(role: Role): string[] {
  return Object.keys(CALLS[role]).filter((kind) => !CALLS[role][kind].needsCode);
}

/** Whether a call's first argument is its options, which may then stand under it or beside it. */
export function takesOptionsFirst({ argument, options }: Signature): boolean {
  return !options && alternatives(argument).some((each) => each instanceof z.ZodMiniObject);
}

/** Whether a call has an option of this name. */
export function hasOption({ argument, options }: Signature, key: string): boolean {
  return alternatives(options ?? argument)
    .some((each) => each instanceof z.ZodMiniObject && Object.hasOwn(each.shape, key));
}

/** Whether a call's name alone is a whole node, as in `to: display`. */
export function standsAlone({ argument, defaultArgument }: Signature): boolean {
  const [object, ...others] = alternatives(argument);
  const isOptions = object instanceof z.ZodMiniObject && others.length === 0;
  return defaultArgument !== undefined || (isOptions && argument.safeParse({}).success);
}
