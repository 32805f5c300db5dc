/**
 * `src.file` and `src.uri`, which differ only in how they open their media.
 * @module
 */
import * as z from "zod/mini";
import type { MediaFacts, VideoFacts } from "../../../runtime/plan.ts";
import { fileFormat } from "../../codecs/formats.ts";
import type { Behaviour, Setting, Site } from "../../compiler/model.ts";
import { beside, type Port, through } from "../../compiler/ports.ts";
import { accounted } from "../../compiler/tallies.ts";
import type { MediaOptions } from "../../generated/options.ts";
import { element } from "../../launch/items.ts";
import type { Item } from "../../launch/syntax.ts";
import { about, name, optionsOf, path, url } from "../../values/schemas.ts";
import { parseRate } from "../../values/time.ts";
import { source } from "../definition.ts";
import type { Node } from "../graph.ts";

type MediaNode = Node<string, MediaOptions>;

const LIVE_SCHEME = /^(rtsp[a-z]?|rtmp[a-z]*|rtp|udp|srt|rist|v4l2):/i;

/** What the media holds, and what follows from that. */
function look({ node: { kind, argument, options }, needs, host }: Setting<MediaNode>) {
  const isStream = kind === "uri" && LIVE_SCHEME.test(argument);
  // A look costs a connection, and a server may allow only one. It is worth that only to learn
  // whether there is sound, since a muxer waits for ever on a pad that gets nothing.
  const isSpared = kind === "uri" &&
    (options.audio !== undefined || (!needs.audio && !/^file:/i.test(argument)));
  const facts = needs.restarts || isSpared
    ? undefined
    : host.media(kind === "file" ? { path: argument } : { uri: argument });
  const live = isStream || (kind === "uri" && facts?.live);
  const mayBeTurned = facts?.video ? (facts.video.orientation ?? "rotate-0") !== "rotate-0" : !live;
  return { facts, live, turns: mayBeTurned && options.upright !== false && !needs.turned };
}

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

function refuseUnplayable({ node, needs, refuse }: Site<MediaNode>, facts?: MediaFacts): void {
  const { argument, options } = node;
  if (facts?.failure) refuse(facts.failure);
  else if (facts && !facts.video) {
    refuse(`"${argument}" has no video. To use it as sound, give it to .audio().`);
  } else if (facts && options.audio && !facts.audio) {
    refuse(`"${argument}" has no audio. Leave out the audio option.`, "audio");
  }
  // The demuxer gives a GIF's frames again and again, all at time 0.
  const isGif = facts?.video
    ? /^image\/[\w-]*gif/.test(facts.video.caps)
    : /\.gif$/i.test(argument);
  if (isGif && needs.heldFrames !== "first only") {
    refuse(
      `GStreamer cannot time the frames of the GIF "${argument}". Convert it to a video first.`,
    );
  }
}

const options = optionsOf("src.file` and `src.uri", "MediaOptions", () => ({
  audio: about(z.boolean(), "Whether to carry its audio. By default, `run()` looks for some."),
  upright: about(z.boolean(), "`false` leaves video from a phone as it is stored, on its side."),
  name,
}));

const decoding: Behaviour<MediaNode> = {
  tracks(at) {
    const { kind, argument: name, options: { audio } } = at.node;
    const { facts, live, turns } = look(at);
    const { width, height, orientation = "", framerate = "", ...stored } = facts?.video ?? {};
    const { interlaced = true, anamorphic = true }: Partial<VideoFacts> = stored;
    const rate = parseRate(framerate);
    const length = kind === "file" && "picture" in (fileFormat(name) ?? {}) ? 0 : facts?.duration;
    const size = turns && /-(90|270)$/.test(orientation)
      ? { width: height, height: width }
      : { width, height };
    const basis = audio ? "asked" : facts ? "found" : "assumed";
    const hasAudio = audio ?? (!facts || facts.audio !== undefined);
    return {
      video: {
        live,
        length,
        ...size,
        guess: { rate: rate?.numerator ? rate : undefined },
        interlaced,
        anamorphic,
        muted: audio === false,
      },
      audio: hasAudio ? { live, length, source: { name, basis } } : undefined,
    };
  },
  build(at) {
    const { kind, argument, options: { name = at.name("decoder") } } = at.node;
    const { facts, turns } = look(at);
    refuseUnplayable(at, facts);
    const decoder = kind === "uri"
      ? through(undefined, element("uridecodebin", { name, uri: argument }))
      : through(
        undefined,
        element("filesrc", { location: at.reads("filesrc", argument) }),
        element("decodebin", { name }),
      );
    const mending = [
      ...facts?.video ? limitRange(facts.video) : [],
      ...turns ? [element("videoflip", { "video-direction": "auto" })] : [],
    ];
    const mended = mending.length > 0
      ? through(decoder, element("videoconvert"), ...mending)
      : decoder;
    const read = (track: "video" | "audio", port: Port) =>
      facts?.path
        ? accounted(
          at,
          { side: "input", path: facts.path, kind: track, declared: facts.duration },
          port,
        )
        : port;
    return {
      video: read("video", through(mended, element("videoconvert"), element("videoscale"))),
      // A fallback finds a decoder's sound by itself, if there is any.
      audio: at.needs.restarts
        ? undefined
        : read("audio", through(beside(decoder), element("audioconvert"), element("queue"))),
      unconverted: kind === "uri" ? decoder : undefined,
    };
  },
};

/** The video of a file, with its sound. */
export const file = source({
  argument: path,
  path: true,
  options,
  features: [{
    name: "Reading video",
    example: "a.mp4",
    hidden: [["qtdemux"], ["avdec_h264", "openh264dec", "nvv4l2decoder", "v4l2h264dec"]],
  }],
  ...decoding,
});

/** The same for anything that GStreamer opens. */
export const uri = source({
  argument: url("rtsp://camera.local/main"),
  options,
  features: [{
    name: "Reading streams",
    example: "rtsp://host.invalid/main",
    hidden: [["rtspsrc"], ["souphttpsrc", "curlhttpsrc"]],
  }],
  ...decoding,
});
