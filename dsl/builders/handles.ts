/**
 * Ties the values that builders return to their part of the description, out of users' sight.
 * @module
 */
import type { Graph, InputNode, Node, Tail } from "../calls/graph.ts";
import { OptionError } from "../values/validate.ts";

/** A chain under construction. One with no `from` is a branch, which starts at a tee. */
export interface Draft {
  readonly from?: Node;
  readonly steps: readonly Node[];
}

export const elements = new WeakMap<object, Node>();
export const sinks = new WeakMap<object, Node>();
export const drafts = new WeakMap<object, Draft>();
export const graphs = new WeakMap<object, Graph>();
export const tails = new WeakMap<object, Tail>();

/** Gives what `value` stands for, or throws: `builder` expected `what`. */
export function unwrap<T>(
  map: WeakMap<object, T>,
  value: unknown,
  builder: string,
  what: string,
): T {
  const found = map.get(value as object);
  if (found === undefined) throw new OptionError(`${builder}: expected ${what}`);
  return found;
}

/** The description of a chain that has a source and no end yet. */
export function openChain(chain: unknown, builder: string): InputNode {
  const { from, steps } = unwrap(drafts, chain, builder, "a chain from src, without .to()");
  if (!from) {
    throw new OptionError(`${builder}: a branch has no source of its own; end it with .to()`);
  }
  return { from, steps };
}
