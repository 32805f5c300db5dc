/**
 * Short ways to write the items of a line.
 * @module
 */
import { printCaps } from "../values/caps.ts";
import type { Item, Scalar } from "./syntax.ts";
import type { Caps } from "../generated/options.ts";

/** An element, without the properties that are `undefined`. */
export function element(
  factory: string,
  properties: Readonly<Record<string, Scalar | undefined>> = {},
): Item {
  const set = Object.entries(properties).filter(([, value]) => value !== undefined);
  return {
    kind: "element",
    factory,
    properties: Object.fromEntries(set) as Record<string, Scalar>,
  };
}

/** A caps filter. */
export function filter(caps: Caps, implied?: string): Item {
  return { kind: "caps", caps: printCaps(caps, implied) };
}

/** A reference to a named element, or to one of its pads. With no name, a pad of a link. */
export function ref(name: string | undefined, pad?: string): Item {
  return { kind: "ref", ...name !== undefined && { name }, pads: pad === undefined ? [] : [pad] };
}
