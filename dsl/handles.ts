/**
 * Ties the values that builders return to their part of the graph, out of users' sight.
 * @module
 */
import type * as z from "zod";
import { call, type ElementNode, type Graph, type SinkNode } from "./graph.ts";
import type { OpenChainNode, SourceNode, StepNode, Tail } from "./graph.ts";
import { OptionError, validate } from "./options/validate.ts";
import type { CallSchema } from "./options/values.ts";

/** A chain under construction. One with no `from` is a branch, which starts at a tee. */
export interface Draft {
  readonly from?: SourceNode;
  readonly steps: readonly StepNode[];
}

export const elements = new WeakMap<object, ElementNode>();
export const sinks = new WeakMap<object, SinkNode>();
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

/** Checks a builder's arguments against its entry in a table of calls, and makes the node. */
export function checkedCall<
  Calls extends Record<Kind, CallSchema>,
  const Kind extends keyof Calls & string,
>(prefix: string, calls: Calls, kind: Kind, argument: unknown, options: unknown = {}) {
  const schema: CallSchema = calls[kind];
  const builder = `${prefix}.${kind}`;
  return call(
    kind,
    validate(builder, "the argument", schema.argument, argument) as z.output<
      Calls[Kind]["argument"]
    >,
    (schema.options && validate(builder, "the options", schema.options, options)) as (
      Calls[Kind] extends { options: infer Options } ? z.output<Options> : Record<never, never>
    ),
  );
}

/** The graph of a chain that has a source and no end yet. */
export function openChain(chain: unknown, builder: string): OpenChainNode {
  const { from, steps } = unwrap(drafts, chain, builder, "a chain from src, without .to()");
  if (!from) {
    throw new OptionError(`${builder}: a branch has no source of its own; end it with .to()`);
  }
  return { from, steps };
}
