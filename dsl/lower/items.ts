/**
 * Short ways to write the items of a line.
 * @module
 */
import { printCaps } from "../values/caps.ts";
import type { Item, Scalar } from "../launch/syntax.ts";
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

/** A reference to a named element, or to one of its pads. */
export function ref(name: string, pad?: string): Item {
  return { kind: "ref", name, pads: pad === undefined ? [] : [pad] };
}

/**
 * The queue before a muxer's pad. A muxer waits for all of its inputs, so this one must hold what
 * comes while another's encoder is still filling up. Only its size in bytes is bounded.
 */
export function muxQueue(): Item {
  return element("queue", { "max-size-buffers": 0, "max-size-time": 0 });
}
