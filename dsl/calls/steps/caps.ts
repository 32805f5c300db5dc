import { type Clip, leadOf, rateIn, withCaps } from "../../compiler/tracks.ts";
import type { Caps } from "../../generated/options.ts";
import { filter } from "../../launch/items.ts";
import { printCaps } from "../../values/caps.ts";
import { caps as schema } from "../../values/element_schemas.ts";
import { step } from "../definition.ts";

/** Caps that name no media type have that of the chain. */
function capsFor(caps: Caps, input: Clip): string {
  const { kind, track } = leadOf(input);
  return printCaps(caps, track.mediaType ?? (kind === "data" ? undefined : `${kind}/x-raw`));
}

/** A caps filter and nothing more. */
export const caps = step({
  argument: schema,
  features: [],
  needs: (after, { node }) => ({ ...after, rate: rateIn(printCaps(node.argument)) ?? after.rate }),
  tracks: ({ node, input }) => withCaps(input, capsFor(node.argument, input)),
  build: ({ node, input }) => [filter(capsFor(node.argument, input))],
});
