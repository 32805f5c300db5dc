/**
 * The table of calls, by their place in a chain and their name.
 * @module
 */
import { bin } from "./plain/bin.ts";
import { element } from "./plain/element.ts";
import { handler } from "./plain/handler.ts";
import { ref } from "./plain/ref.ts";
import type { Definition } from "./definition.ts";
import type { Node, Role } from "./graph.ts";
import * as sinks from "./sinks/mod.ts";
import * as sources from "./sources/mod.ts";
import * as steps from "./steps/mod.ts";

/** These pass straight to GStreamer, and may stand anywhere. */
const plain = { element, bin, ref, handler };

const table = {
  source: { ...sources, ...plain },
  step: { ...steps, ...plain },
  sink: { ...sinks, ...plain },
};

/** The names of the calls that can stand in a place. */
export type Kind<R extends Role> = keyof typeof table[R] & string;

/** The nodes of the calls that can stand in a place, told apart by their `kind`. */
export type NodeIn<R extends Role> = {
  [K in Kind<R>]: typeof table[R][K] extends Definition<infer Argument, infer Options>
    ? Node<Argument, Options> & { readonly kind: K }
    : never;
}[Kind<R>];

/** Every call. */
export const CALLS: Readonly<Record<Role, Readonly<Record<string, Definition>>>> = table;
