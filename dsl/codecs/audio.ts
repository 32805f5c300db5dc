/**
 * Takes raw audio to packets that ordinary players accept.
 * @module
 */
import type { Host } from "../../runtime/plan.ts";
import { element, filter } from "../launch/items.ts";
import type { Item } from "../launch/syntax.ts";

const ENCODERS = {
  aac: [
    { factories: ["avenc_aac"], properties: { bitrate: 192_000, "aac-coder": "fast" } },
    { factories: ["fdkaacenc"], properties: { bitrate: 192_000 } },
    { factories: ["voaacenc"], properties: { bitrate: 192_000 } },
  ],
  opus: [{ factories: ["opusenc"], properties: { bitrate: 128_000, complexity: 5 } }],
};

/** Takes raw audio to `codec`, at a rate and a channel count that every player has. */
export function encodeAudio(host: Host, codec: keyof typeof ENCODERS): Item[] {
  const { factories, properties } = host.choose(ENCODERS[codec]) ?? ENCODERS[codec][0];
  return [
    element("audioconvert"),
    element("audioresample"),
    filter({ rate: codec === "aac" ? [48000, 44100] : 48000, channels: { min: 1, max: 2 } }),
    element(factories[0], properties),
  ];
}
