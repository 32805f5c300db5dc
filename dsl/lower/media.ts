/**
 * Lowers `src.file` and `src.uri`.
 * @module
 */
import type { MediaFacts, VideoFacts } from "../../runtime/plan.ts";
import { fileFormat } from "../codecs/formats.ts";
import type { NodeOf, SourceNode } from "../calls/graph.ts";
import type { Item } from "../launch/syntax.ts";
import type { Context } from "./context.ts";
import type { Demand } from "./demand.ts";
import { element, ref } from "./items.ts";
import { Sound } from "./sound.ts";
import type { Lowered } from "./stream.ts";

type MediaNode = NodeOf<SourceNode, "file" | "uri">;

const LIVE_SCHEME = /^(rtsp[a-z]?|rtmp[a-z]*|rtp|udp|srt|rist|v4l2):/i;

/**
 * Takes full-range video to limited range where the converter would not: it ignores a change of
 * range alone, and `qtdemux` may have hidden the range from it.
 */
function limitRange({ caps, fullRange }: VideoFacts): Item[] {
  const colorimetry = /colorimetry=\(string\)"?([\w:-]+)/.exec(caps)?.[1] ?? "";
  const isDeclared = colorimetry.startsWith("1:");
  if (isDeclared ? !colorimetry.startsWith("1:3:") : !fullRange) return [];
  // Luma from 0-255 to 16-235, and chroma to 16-240.
  const squeeze = element("videobalance", {
    contrast: 0.8588,
    brightness: 0.0539,
    saturation: 0.8784,
  });
  const limited = `video/x-raw,colorimetry=2${colorimetry.slice(1)}`;
  return isDeclared ? [squeeze, element("capssetter", { caps: limited })] : [squeeze];
}

/** Looks into the media where that is needed, and refuses what cannot be played. */
function lookAt(context: Context, node: MediaNode, demand: Demand): MediaFacts | undefined {
  const { kind, argument, options } = node;
  // A muxer waits for ever on a pad that gets nothing, so whether there is audio must be known.
  const looks = kind === "file"
    ? demand.audio || demand.snapshot
    : demand.audio && options.audio === undefined;
  const facts = looks
    ? context.host.probe(kind === "file" ? { path: argument } : { uri: argument })
    : undefined;
  if (facts?.failure) context.refuse(node, facts.failure);
  else if (facts && !facts.video) {
    context.refuse(node, `"${argument}" has no video. To use it as sound, give it to .audio().`);
  } else if (facts && options.audio && !facts.audio) {
    context.refuse(node, `"${argument}" has no audio. Leave out the audio option.`, "audio");
  }
  // The demuxer gives a GIF's frames again and again, all at time 0.
  const isGif = facts?.video
    ? /^image\/[\w-]*gif/.test(facts.video.caps)
    : /\.gif$/i.test(argument);
  if (isGif && !demand.snapshot) {
    context.refuse(
      node,
      `GStreamer cannot time the frames of the GIF "${argument}". Convert it to a video first.`,
    );
  }
  return facts;
}

/** Decodes the video, and the audio if there is some and a sink takes it. */
export function lowerMedia(context: Context, node: MediaNode, demand: Demand): Lowered {
  const { kind, argument, options } = node;
  const name = options.name ?? context.name("decoder");
  const decoder = kind === "file"
    ? [
      element("filesrc", { location: context.input(node, "filesrc", argument) }),
      element("decodebin", { name }),
    ]
    : [element("uridecodebin", { name, uri: argument })];

  const facts = lookAt(context, node, demand);
  const video = facts?.video;
  const hasAudio = demand.audio && (options.audio ?? (!facts || facts.audio !== undefined));

  const live = kind === "uri" && (LIVE_SCHEME.test(argument) || facts?.live);
  const mayBeTurned = video ? (video.orientation ?? "rotate-0") !== "rotate-0" : !live;
  const turns = mayBeTurned && options.upright !== false && !demand.turns;
  const swaps = turns && /-(90|270)$/.test(video?.orientation ?? "");
  const mending = [
    ...video ? limitRange(video) : [],
    ...turns ? [element("videoflip", { "video-direction": "auto" })] : [],
  ];

  return {
    items: [
      ...decoder,
      ...mending.length > 0 ? [element("videoconvert"), ...mending] : [],
      element("videoconvert"),
      element("videoscale"),
    ],
    stream: {
      media: "video",
      live,
      timeless: kind === "file" && "picture" in (fileFormat(argument) ?? {}),
      width: swaps ? video?.height : video?.width,
      height: swaps ? video?.width : video?.height,
      interlaced: video?.interlaced,
      anamorphic: video?.anamorphic,
      duration: facts?.duration,
      sound: hasAudio ? new Sound(context, () => [ref(name), element("audioconvert")]) : undefined,
    },
  };
}
