/**
 * Lowers `.audio`.
 * @module
 */
import type { AudioCodec } from "../codecs/formats.ts";
import type { NodeOf, StepNode } from "../calls/graph.ts";
import type { Context } from "./context.ts";
import { element, filter, ref } from "./items.ts";
import { Sound } from "./sound.ts";
import type { Lowered, Stream } from "./stream.ts";

/** How to know each codec from its caps, and the caps that pick its stream out of a file. */
const CODECS: readonly (readonly [AudioCodec, RegExp, string])[] = [
  ["aac", /^audio\/mpeg,.*mpegversion=\(int\)[24]/, "audio/mpeg"],
  ["mp3", /^audio\/mpeg,.*layer=\(int\)3/, "audio/mpeg"],
  ["flac", /^audio\/x-flac/, "audio/x-flac"],
  ["opus", /^audio\/x-opus/, "audio/x-opus"],
  ["vorbis", /^audio\/x-vorbis/, "audio/x-vorbis"],
];

/** Formats that can be opened with no samples in them, and whose length is always known. */
const UNCOMPRESSED = /^audio\/x-(wav|aiff)/;

/** Keeps `decodebin` from decoding the video of a file that has some. */
const AUDIO_ONLY = { caps: "audio/x-raw", "expose-all-streams": false };

/** Passes both streams through `soundtrack`, which ends one where the other ends. */
export function lowerSoundtrack(
  context: Context,
  node: NodeOf<StepNode, "audio">,
  stream: Stream,
): Lowered {
  const path = context.input(node, "filesrc", node.argument);
  const facts = context.host.probe({ path });
  if (facts && facts.audio === undefined) {
    context.refuse(node, facts.failure ?? `"${path}" has no audio. Give .audio() a sound file.`);
  } else if (facts && !facts.duration && UNCOMPRESSED.test(facts.audio!)) {
    // An MP4 with a track that never got a sample cannot be opened.
    context.refuse(node, `"${path}" is empty: it has a header and no sound. Give another file.`);
  }
  const [codec, , caps = ""] = CODECS.find(([, known]) => known.test(facts?.audio ?? "")) ?? [];
  const name = context.name("soundtrack");
  const sound = new Sound(context, (copied) => {
    context.line(() => [
      element("filesrc", { location: path }),
      ...copied
        ? [element("parsebin"), filter(caps), ...codec === "aac" ? [element("aacparse")] : []]
        : [element("decodebin", AUDIO_ONLY), element("audioconvert")],
      ref(name, "audio_sink"),
    ]);
    // Nothing else would keep a song that leads a live picture from running ahead of it.
    const paced = stream.live && stream.endless ? [element("identity", { sync: true })] : [];
    return [ref(name, "audio_src"), ...paced];
  }, codec);
  return {
    items: [
      // The pads of a link can be named only if no caps filter stands in it.
      element("identity"),
      { kind: "ref", pads: [] },
      { kind: "ref", pads: ["video_sink"] },
      element("soundtrack", { name, end: stream.endless ? "audio" : "video" }),
      { kind: "ref", pads: ["video_src"] },
    ],
    stream: {
      ...stream,
      sound,
      endless: false,
      duration: stream.endless ? facts?.duration : stream.duration,
    },
  };
}
