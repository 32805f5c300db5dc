import { FLOATS } from "../../codecs/audio.ts";
import { type Site, withRawSound } from "../../compiler/model.ts";
import { through } from "../../compiler/ports.ts";
import { element, filter } from "../../launch/items.ts";
import type { Item } from "../../launch/syntax.ts";
import { about, between, name, optionsOf } from "../../values/schemas.ts";
import { step } from "../definition.ts";
import type { Node } from "../graph.ts";

/** The schema of a factor. */
export const volumeOption = () =>
  about(
    between(0, 10),
    "The factor that the sound is multiplied by. 0 is silence, and 0.5 is 6 dB lower. The default is `1`.",
  );

/** Multiplies raw sound. It does so in floats, since whole samples get only coarse steps. */
export function scaled(volume = 1, name?: string): Item[] {
  if (volume === 1 && !name) return [];
  return [
    element("audioconvert"),
    filter(FLOATS),
    element("volume", { name, volume }),
    element("audioconvert"),
  ];
}

/** A fallback takes a decoder's sound by itself, so no step before it could reach that. */
export function refuseInFeed({ node, input, from, needs, refuse }: Site<Node>): void {
  if (needs.restarts && input.audio && !from.audio) {
    refuse(`.${node.kind}() cannot change the sound of this feed. Put it after .fallback().`);
  }
}

/** Makes the sound louder or softer. */
export const volume = step({
  argument: between(0, 10),
  options: optionsOf(".volume", "VolumeOptions", () => ({ name })),
  features: [],
  steers: { argument: "volume" },
  leavesPicture: true,
  passesPackets: true,
  changesSound: true,
  takes: () => ({ sound: [] }),
  needs: withRawSound,
  tracks: ({ input }) => ({ ...input, audio: input.audio && { ...input.audio } }),
  build(at) {
    const { node: { argument, options }, input: { audio }, from } = at;
    refuseInFeed(at);
    if (!audio) at.warn(".volume() does nothing here, since the chain has no sound.");
    // Sound is still coded only where no sink takes it from here.
    const items = audio && !audio.codec ? scaled(argument, options.name) : [];
    return { video: from.video, data: from.data, audio: through(from.audio, ...items) };
  },
});
