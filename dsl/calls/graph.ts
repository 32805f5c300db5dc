/**
 * The one immutable description that builders, pipeline files and launch lines all make. A node
 * records a call: its name, its first argument and its options, checked but as they were written.
 * @module
 */
import type { PropertyValue } from "../generated/options.ts";

/** One call. Its place in a chain and its `kind` say which definition it has. */
export interface Node<Argument = unknown, Options = object> {
  readonly kind: string;
  readonly argument: Argument;
  readonly options: Options;
}

/** A node's place in its chain. */
export type Role = "source" | "step" | "sink";

/** Properties, under GStreamer's names. */
export type NodeProperties = Readonly<Record<string, PropertyValue>>;

/** The rest of a chain, from some point on. */
export interface Tail {
  readonly steps: readonly Node[];
  readonly to: readonly EndNode[];
}

/** A sink, or a branch with steps of its own. */
export type EndNode = Node | Tail;

/** A chain that leads into something else. `pad` holds the properties of the pad that takes it. */
export interface InputNode {
  readonly from: Node;
  readonly steps: readonly Node[];
  readonly pad?: NodeProperties;
}

/** A whole chain. `to` is empty where others refer to its last element, or that needs no sink. */
export interface ChainNode extends InputNode, Tail {}

/** A pipeline: chains that run together. */
export type Graph = readonly ChainNode[];

/** The ways in which a call's argument can hold other nodes. */
export interface Nested {
  /** Chains that lead into the element of the option `into`. */
  readonly inputs: readonly InputNode[];
  /** Chains that play in turn, each inside the call. */
  readonly parts: readonly InputNode[];
  /** Chains to show in place of all that comes before, which then runs inside the call. */
  readonly standIn: readonly InputNode[];
  /** Ends that each get a copy. */
  readonly ends: readonly EndNode[];
  /** Chains that run inside the call. */
  readonly chains: Graph;
}

/** Makes a frozen node. */
export function call<Argument, Options = Record<never, never>>(
  kind: string,
  argument: Argument,
  options: Options = {} as Options,
): Node<Argument, Options> {
  return Object.freeze({
    kind,
    argument,
    options: Object.freeze(options),
  });
}
