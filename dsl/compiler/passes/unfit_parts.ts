/**
 * Finds what a sequence holds, and cannot.
 * @module
 */
import type { Problem } from "../../../runtime/plan.ts";
import type { Signature } from "../../calls/definition.ts";
import { CALLS } from "../../calls/table.ts";
import type { SequenceOptions } from "../../generated/options.ts";
import { type Flow, inOrder } from "../flow.ts";

/** Refuses what cannot be built anew in a part: a branch, whose file nothing would look after, and code. */
export function unfitForParts(flow: Flow): Problem[] {
  const sequences = flow.filter(({ node }) => node.kind === "sequence");
  const loops = sequences.filter(({ node }) => (node.options as SequenceOptions).loop);
  const refused = (holders: Flow, holds: (call: Signature) => unknown, message: string) =>
    inOrder(holders.flatMap(({ inputs }) => inputs))
      .filter(({ role, node }) => holds(CALLS[role][node.kind]))
      .map(({ origin }) => ({ message, origin }));
  return [
    ...refused(
      sequences,
      ({ nests }) => nests === "ends",
      "A part of a sequence cannot branch off. Put .tee() after the sequence.",
    ),
    ...refused(
      loops,
      ({ needsCode }) => needsCode,
      "src.frames can be read only once, so it cannot be in a loop. Repeat the frames in its code.",
    ),
  ];
}
