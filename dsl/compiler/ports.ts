/**
 * Elements and their ports, as immutable values. Calls link their elements to the ports of their
 * inputs. A port may be used any number of times, or never: tees and pruning come later.
 * @module
 */
import type { Item, Line } from "../launch/syntax.ts";

/** An element, or another item of launch syntax, with the links that lead into it. */
export interface Vertex {
  readonly item: Item;
  readonly inputs: readonly Link[];
  /** The node that it stands for, where that is not the call that made it. */
  readonly origin?: object;
  /** For an element that runs the chains nested in its call. */
  readonly inside?: {
    /** The ports at which those chains are left open. */
    readonly ends: readonly Port[];
    /** The item, with those chains written into it, and any `parts`. */
    fill(lines: readonly Line[], parts?: readonly (readonly Line[])[]): Item;
  };
  /** For an element that runs chains apart. All that is linked to a part's ends is in that part. */
  readonly parts?: {
    readonly ends: readonly (readonly Port[])[];
    fill?(parts: readonly (readonly Line[])[]): Item;
  };
}

/** An output of an element. One that is `byName` starts a line of its own, as `name.pad`. */
export interface Port {
  readonly vertex: Vertex;
  readonly pad?: string;
  readonly byName?: boolean;
  /** For an encoder's output, the name of the element that counts what goes into the encoder. */
  readonly tally?: string;
}

/** An input of an element. One that is `byName` ends a line of its own, as `name.pad`. */
export interface Link {
  readonly from: Port;
  readonly pad?: string;
  readonly byName?: boolean;
}

/** The output of `item`, with these inputs. */
export function join(item: Item, ...inputs: readonly (Link | undefined)[]): Port {
  return { vertex: { item, inputs: inputs.filter((link) => link !== undefined) } };
}

/** The output of the last of `items`, linked in turn from `start`. */
export function through(start: Port | undefined, ...items: readonly Item[]): Port {
  return items.reduce((from, item) => join(item, from && { from }), start)!;
}

/** A further output of the named element that has the output `port`. */
export function beside({ vertex }: Port, pad?: string): Port {
  return { vertex, pad, byName: true };
}
