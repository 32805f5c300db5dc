/**
 * Lowers `src.file` and `src.uri`.
 * @module
 */
import { fileFormat } from "../formats.ts";
import type { NodeOf, SourceNode } from "../graph.ts";
import type { Context } from "./context.ts";
import type { Demand } from "./demand.ts";
import { element, ref } from "./items.ts";
import { Sound } from "./sound.ts";
import type { Lowered } from "./stream.ts";

const LIVE_SCHEME = /^(rtsp[a-z]?|rtmp[a-z]*|rtp|udp|srt|rist|v4l2):/i;

/** Decodes the video, and the audio if there is some and a sink takes it. */
export function lowerMedia(
  context: Context,
  node: NodeOf<SourceNode, "file" | "uri">,
  demand: Demand,
): Lowered {
  const { kind, argument, options } = node;
  const name = options.name ?? context.name("decoder");
  const decoder = kind === "file"
    ? [
      element("filesrc", { location: context.input(node, "filesrc", argument) }),
      element("decodebin", { name }),
    ]
    : [element("uridecodebin", { name, uri: argument })];

  // A muxer waits for ever on a pad that gets nothing, so whether there is audio must be known.
  const looks = demand.audio && (kind === "file" || options.audio === undefined);
  const facts = looks
    ? context.host.probe(kind === "file" ? { path: argument } : { uri: argument })
    : undefined;
  if (facts?.failure) context.refuse(node, facts.failure);
  else if (facts && !facts.video) {
    context.refuse(node, `"${argument}" has no video. To use it as sound, give it to .audio().`);
  } else if (facts && options.audio && !facts.audio) {
    context.refuse(node, `"${argument}" has no audio. Leave out the audio option.`, "audio");
  }
  const hasAudio = demand.audio && (options.audio ?? (!facts || facts.audio !== undefined));

  return {
    items: [...decoder, element("videoconvert"), element("videoscale")],
    stream: {
      media: "video",
      live: kind === "uri" && (LIVE_SCHEME.test(argument) || facts?.live),
      timeless: kind === "file" && "picture" in (fileFormat(argument) ?? {}),
      ...facts?.video,
      duration: facts?.duration,
      sound: hasAudio ? new Sound(context, () => [ref(name), element("audioconvert")]) : undefined,
    },
  };
}
