/**
 * Takes raw video to packets that ordinary players accept: 4:2:0, BT.709, an even size.
 * @module
 */
import { fileFormat, type VideoCodec } from "../codecs/formats.ts";
import type { SinkNode } from "../calls/graph.ts";
import type { Item } from "../launch/syntax.ts";
import type { FileOptions } from "../generated/options.ts";
import type { Context } from "./context.ts";
import { type Encoder, SOFTWARE_ENCODERS } from "./encoders.ts";
import { HARDWARE_ENCODERS } from "./hardware.ts";
import { element, filter } from "./items.ts";
import type { Stream } from "./stream.ts";

const KEYFRAME_SECONDS = 2;

/** A sink's encoding options, if it encodes video. */
export function encodingOf(node: SinkNode): FileOptions | undefined {
  switch (node.kind) {
    case "file":
      return "muxer" in fileFormat(node.argument)! ? node.options : undefined;
    case "hls":
    case "rtmp":
    case "srt":
      return node.options;
    case "rtsp":
      return node.argument;
  }
}

/**
 * The encoders of a codec, in the order in which they are chosen. Hardware comes first, except for
 * a still picture: that is encoded once, which software does at no cost and more exactly.
 */
export function encodersOf(codec: VideoCodec, still = false): Encoder[] {
  const groups = [HARDWARE_ENCODERS, SOFTWARE_ENCODERS];
  return (still ? groups.reverse() : groups).flat().filter((encoder) => encoder.codec === codec);
}

function chooseEncoder(context: Context, codec: VideoCodec, stream: Stream, forced?: string) {
  const encoders = encodersOf(codec, stream.still === "always");
  if (forced === undefined) return context.host.choose(encoders) ?? encodersOf(codec, true)[0];
  return encoders.find(({ factories }) => factories[0] === forced) ??
    { items: () => [element("videoconvert"), element(forced)] };
}

function evenSize(context: Context, { width = 1, height = 1 }: Stream): Item[] {
  if (width % 2 === 0 && height % 2 === 0) return [];
  const even = { min: 2, max: 16384, step: 2 };
  const ways = [
    { factories: ["evenpad"], items: [element("evenpad")] },
    // Where our plugin cannot be built, the picture is stretched by a pixel.
    {
      factories: ["videoscale"],
      items: [element("videoscale"), filter({ width: even, height: even })],
    },
  ];
  return (context.host.choose(ways) ?? ways[0]).items;
}

/** The parser that puts a codec's packets in the form that the next element wants. */
export function parser(codec: VideoCodec): Item[] {
  return codec === "h264" || codec === "h265" ? [element(`${codec}parse`)] : [];
}

/** Encodes the video of `stream`, unless it is encoded already. */
export function encodeVideo(
  context: Context,
  stream: Stream,
  codec: VideoCodec,
  options: FileOptions,
): Item[] {
  if (stream.codec) return [];
  const once = stream.still !== undefined && options.encodeOnce !== false;
  const fps = stream.rate?.numerator ? stream.rate.numerator / stream.rate.denominator : 25;
  const encoder = chooseEncoder(context, codec, stream, options.encoder).items({
    quality: options.quality ?? 75,
    bitrate: options.bitrate,
    group: Math.max(1, Math.round(KEYFRAME_SECONDS * fps)),
    pixelRate: (stream.width ?? 1280) * (stream.height ?? 720) * fps,
    live: stream.live ?? false,
    once,
    still: once && stream.still === "always",
  });
  return [
    element("videoconvert"),
    // VP8 has no way to name any matrix but BT.601.
    filter({ format: "I420", colorimetry: codec === "vp8" ? "bt601" : "bt709" }),
    ...evenSize(context, stream),
    ...once
      ? [element("stillgate"), ...encoder, ...parser(codec), element("stillrepeat")]
      : encoder,
  ];
}
