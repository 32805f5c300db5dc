/**
 * Makes the node of a builder's call, by its definition.
 * @module
 */
import { call, type Node, type Role } from "../calls/graph.ts";
import { CALLS, type Kind } from "../calls/table.ts";
import { validate } from "../values/validate.ts";

const PREFIXES: Readonly<Record<Role, string>> = { source: "src", step: "", sink: "sink" };

/** Compiles only if `Builders` has a method for each call of a role, but for those in `Except`. */
export type Covers<R extends Role, Except extends Kind<R>> = Record<
  Exclude<Kind<R>, Except>,
  unknown
>;

/** Checks the arguments, or throws an `OptionError`. */
export function checked<R extends Role>(
  role: R,
  kind: Kind<R>,
  argument: unknown,
  options: unknown = {},
): Node {
  const [definition, builder] = [CALLS[role][kind], `${PREFIXES[role]}.${kind}`];
  const { nests, needsCode, defaultArgument } = definition;
  const given = argument === undefined ? defaultArgument : definition.keeps?.(argument) ?? argument;
  const isBytes = definition.keeps && given instanceof Blob;
  return call(
    kind,
    // Nested chains have been checked by their own builders, and code must stay as it is.
    nests || needsCode || isBytes
      ? given
      : validate(builder, "the argument", definition.argument, given),
    definition.options && validate(builder, "the options", definition.options, options),
  );
}
