/**
 * `src.uri`: media that is decoded as a file is, or else a snapshot that is fetched again and again.
 * @module
 */
import type { Behaviour, Setting } from "../../compiler/model.ts";
import { through } from "../../compiler/ports.ts";
import { element } from "../../launch/items.ts";
import { optionsOf, url } from "../../values/schemas.ts";
import { source } from "../definition.ts";
import { addressFaults, addressOf, addressOptions, wholeMs } from "./address.ts";
import { decoding, type MediaNode, mediaOptions } from "./media.ts";
import { sharedSettings } from "./network.ts";

/** The longest time between frames, where a player or a fallback would take more for a stall. */
const LONGEST_FRAME_MS = 200;
/** These have no meaning for a series of pictures. */
const NOT_FOR_SNAPSHOTS = ["audio", "audioTrack", "start", "end", "loop"] as const;

/** The milliseconds between requests, and between frames where a picture is repeated. */
function paceOf({ node, needs }: Setting<MediaNode>): { every: number; repeat?: number } {
  const every = wholeMs(node.options.every)!;
  const repeats = (needs.live || needs.restarts) && every > LONGEST_FRAME_MS;
  return { every, repeat: repeats ? LONGEST_FRAME_MS : undefined };
}

const snapshots: Behaviour<MediaNode> = {
  tracks(at) {
    const { every, repeat = every } = paceOf(at);
    return {
      video: {
        live: true,
        length: Infinity,
        guess: { rate: { numerator: 1000, denominator: repeat } },
        resizes: !at.needs.restarts,
        muted: true,
      },
    };
  },
  build(at) {
    const { name, ...options } = at.node.options;
    for (const key of NOT_FOR_SNAPSHOTS.filter((key) => options[key])) {
      at.refuse(`A snapshot is one picture, so "every" cannot go with "${key}". Keep one.`, key);
    }
    if (at.needs.copiedVideo) {
      at.refuse('Snapshots cannot be copied as video. Leave out codec: "copy".', "every");
    }
    const settings = { name, uri: addressOf(at.node), ...paceOf(at), ...sharedSettings(at) };
    return {
      video: through(
        undefined,
        element("snapshotsrc", settings),
        element("plainvideo", { flatten: at.needs.opaque || undefined }),
        element("videoconvert"),
        element("videoscale"),
      ),
    };
  },
};

const behaviourOf = ({ options }: MediaNode) => options.every ? snapshots : decoding;

/** The video of anything that GStreamer opens, with its sound. */
export const uri = source({
  argument: url("rtsp://camera.local/main"),
  options: optionsOf("src.uri", "UriOptions", () => ({ ...mediaOptions(), ...addressOptions() })),
  pathOptions: { tls: /^(?!insecure$)/ },
  features: [{
    name: "Reading streams",
    example: "rtsp://host.invalid/main",
    hidden: [["rtspsrc"], ["souphttpsrc", "curlhttpsrc"]],
  }],
  ...decoding,
  expands: (node) => behaviourOf(node).expands?.(node),
  tracks: (at) => behaviourOf(at.node).tracks(at),
  build(at) {
    for (const [key, message] of addressFaults(at)) at.refuse(message, key);
    return behaviourOf(at.node).build(at);
  },
});
