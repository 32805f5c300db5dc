import { everyFrame } from "../../compiler/model.ts";
import { guessOf, leadOf } from "../../compiler/tracks.ts";
import { matching } from "../../values/schemas.ts";
import { type Definition, step } from "../definition.ts";

/** A named element, or its pad, at either end of a chain. Inside one, the pad of a link. */
export const ref: Definition<string> = step({
  argument: matching(
    /^(\w[\w%:-]*)?\.(\w[\w%:-]*(,\w[\w%:-]*)*)?$/,
    'must be an element\'s name, a dot and perhaps a pad, such as "mux." or "demux.video_0"',
  ),
  features: [],
  needs: everyFrame,
  tracks({ node, input, inputs, peers }) {
    if (node.argument.startsWith(".")) return input;
    const { kind, track } = leadOf(inputs[0] ?? peers[0] ?? {});
    if (inputs.length > 0) return { [kind]: track };
    // The element may have several outputs, so only what holds of them all is known.
    const { live, length, codec, spliced } = track;
    const own = /\.(video|audio)/.exec(node.argument)?.[1] ??
      (codec || kind === "audio" ? kind : "data");
    const mediaType = own === kind ? track.mediaType : undefined;
    return { [own]: { live, length, codec, mediaType, spliced, guess: guessOf(track) } };
  },
  build({ node }) {
    const [name, pads] = node.argument.split(".");
    return [{ kind: "ref", ...(name && { name }), pads: pads ? pads.split(",") : [] }];
  },
});
