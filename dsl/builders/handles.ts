/**
 * Ties the values that builders return to their part of the graph, out of users' sight.
 * @module
 */
import { call, type ElementNode, type Graph, type SinkNode } from "../calls/graph.ts";
import type { OpenChainNode, SourceNode, StepNode, Tail } from "../calls/graph.ts";
import type { Rule } from "../options/rule.ts";
import { OptionError, validate } from "../options/validate.ts";

/** A chain under construction. One with no `from` is a branch, which starts at a tee. */
export interface Draft {
  readonly from?: SourceNode;
  readonly steps: readonly StepNode[];
}

interface CallRules {
  readonly argument: Rule;
  readonly options?: Rule;
}

type Output<R> = R extends { readonly output?: infer T } ? T : never;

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
  Calls extends Record<Kind, CallRules>,
  const Kind extends keyof Calls & string,
>(prefix: string, calls: Calls, kind: Kind, argument: unknown, options: unknown = {}) {
  const rules: CallRules = calls[kind];
  const builder = `${prefix}.${kind}`;
  return call(
    kind,
    validate(builder, "the argument", rules.argument, argument) as Output<Calls[Kind]["argument"]>,
    (rules.options && validate(builder, "the options", rules.options, options)) as (
      Calls[Kind] extends { options: infer Options } ? Output<Options> : Record<never, never>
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
