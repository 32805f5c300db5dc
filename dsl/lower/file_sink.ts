/**
 * Lowers `sink.file`.
 * @module
 */
import { type Container, fileFormat } from "../formats.ts";
import type { NodeOf, SinkNode } from "../graph.ts";
import type { Item } from "../launch/syntax.ts";
import type { Context } from "./context.ts";
import { encodeVideo, parser } from "./encode.ts";
import { element, filter, muxQueue, ref } from "./items.ts";
import { codecIn } from "./known.ts";
import { recorder } from "./live_sinks.ts";
import { encodeAudio } from "./sound.ts";
import type { LoweredSink, Stream } from "./stream.ts";

/** How much a muxer may be given ahead, in nanoseconds. */
const MUX_BACKLOG = 10_000_000_000;

type FileNode = NodeOf<SinkNode, "file">;

/** The 22 of GStreamer 1.22, or NaN where the version is not known. */
function minorVersion(context: Context): number {
  return Number(context.host.version?.split(".")[1]);
}

/** Readies a frame that its source cannot be asked to make in the picture encoder's own format. */
function developFrame(): Item[] {
  return [
    element("videoconvert"),
    element("videoscale"),
    // At 8 bits the converter is off by several levels, and ignores a change of range alone.
    filter({ format: "ARGB64", pixelAspectRatio: 1 }),
  ];
}

function lowerPicture(
  context: Context,
  node: FileNode,
  isPng: boolean,
  stream: Stream,
  alone: boolean,
): LoweredSink {
  const { quality = 90, ...others } = node.options;
  for (const key of Object.keys(others)) {
    context.refuse(
      node,
      `"${key}" is for videos, and "${node.argument}" is a picture. Leave it out.`,
      key,
    );
  }
  const encoder = isPng ? [element("pngenc", { snapshot: true })] : [
    // JPEG is full-range BT.601, and jpegenc does not ask for that by itself.
    filter("video/x-raw,format=I420,colorimetry=1:4:7:1"),
    element("jpegenc", { snapshot: true, quality: Math.round(quality) }),
  ];
  // The encoder ends the stream after one frame, and a tee would pass that on to the other sinks.
  const shield = element("errorignore", {
    "ignore-eos": true,
    "ignore-error": false,
    "ignore-notnegotiated": false,
    "convert-to": "ok",
  });
  // A shielded branch needs an end of its own. And decoders and queues let a few frames follow the
  // end, each of which would be appended to the file.
  const limits = !alone || !(minorVersion(context) < 18);
  const location = context.output(node, "filesink", node.argument, "replace");
  return {
    items: [
      ...alone ? [] : [shield],
      ...limits ? [element("imagefreeze", { "num-buffers": 1 })] : [],
      ...stream.pliant ? [] : developFrame(),
      element("videoconvert"),
      ...encoder,
      element("filesink", { location }),
    ],
  };
}

/** The muxer, named `name`, and the element that writes its file. */
function writer(
  context: Context,
  node: FileNode,
  { muxer }: Container,
  stream: Stream,
  name?: string,
): Item[] {
  if (stream.live) {
    return recorder(muxer, name, context.output(node, "filesink", node.argument, "record"));
  }
  // From 1.18 these muxers have a thread of their own, which would be woken for each repeated frame.
  const batches = stream.still && minorVersion(context) >= 18;
  // Their own time scale is 100 times the frame rate, which rounds to 0 for a very slow one.
  const isSlow = stream.rate && stream.rate.numerator > 0 &&
    stream.rate.numerator * 100 < stream.rate.denominator;
  const indexFirst = muxer === "mp4mux" || muxer === "qtmux"
    ? {
      faststart: true,
      "faststart-file": context.host.scratch(node.argument),
      "trak-timescale": isSlow ? 48_000 : undefined,
      latency: batches ? MUX_BACKLOG : undefined,
    }
    : {};
  return [
    element(muxer, { name, ...indexFirst }),
    element("filesink", { location: context.output(node, "filesink", node.argument, "replace") }),
  ];
}

function lowerVideo(
  context: Context,
  node: FileNode,
  container: Container,
  stream: Stream,
  alone: boolean,
): LoweredSink {
  if (stream.endless && !stream.live) {
    context.refuse(
      node,
      `The source never ends, so "${node.argument}" would fill the disk. Give the source a ` +
        `length (duration: "10s", or numBuffers), add .audio(), or record it with live: true.`,
    );
  }
  if (stream.timeless) {
    context.refuse(
      node,
      `The source gives one frame with no length, so "${node.argument}" would not play. Use ` +
        `src.image with an fps above 0 and a duration, or write a .png or .jpg file.`,
    );
  }
  if (stream.media === "audio") {
    return {
      items: [
        ...encodeAudio(context, container.audio[0]),
        ...writer(context, node, container, stream),
      ],
    };
  }
  const codec = stream.codec ?? node.options.codec ?? codecIn(node.options.encoder ?? "") ??
    container.video[0];
  if (!container.video.includes(codec)) {
    const codecs = container.video.join(" or ");
    context.refuse(
      node,
      `"${node.argument}" cannot hold ${codec}. Use ${codecs}, or write a .mkv file.`,
      node.options.encoder && !node.options.codec ? "encoder" : "codec",
    );
    return { items: [element("fakesink")] };
  }
  const name = stream.sound && context.name("mux");
  if (name) stream.sound?.leadTo([muxQueue(), ref(name, "audio_0")], container.audio);
  const encode = encodeVideo(context, stream, codec, node.options);
  // Encode-once has its own parser. Another is needed only where sinks may want different forms.
  const isParsed = alone &&
    encode.some((item) => item.kind === "element" && item.factory === `${codec}parse`);
  return {
    encode,
    items: [
      ...isParsed ? [] : parser(codec),
      ...name ? [muxQueue()] : [],
      // Named, because a pad whose caps are not known yet would be linked to an audio pad.
      { kind: "ref", pads: [] },
      { kind: "ref", pads: ["video_0"] },
      ...writer(context, node, container, stream, name),
    ],
  };
}

/** `alone` says that no other sink shares the stream. */
export function lowerFile(
  context: Context,
  node: FileNode,
  stream: Stream,
  alone: boolean,
): LoweredSink {
  const format = fileFormat(node.argument)!;
  return "muxer" in format
    ? lowerVideo(context, node, format, stream, alone)
    : lowerPicture(context, node, format.picture === "png", stream, alone);
}
