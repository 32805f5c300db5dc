/**
 * Lowers `sink.file`.
 * @module
 */
import { type Container, fileFormat } from "../codecs/formats.ts";
import type { NodeOf, SinkNode } from "../calls/graph.ts";
import type { Item } from "../launch/syntax.ts";
import type { Context } from "./context.ts";
import { encodeVideo, parser } from "./encode.ts";
import { element, muxQueue, ref } from "./items.ts";
import { codecIn } from "./known.ts";
import { recorder } from "./live_sinks.ts";
import { lowerPicture } from "./picture_sink.ts";
import { encodeAudio } from "./sound.ts";
import type { LoweredSink, Stream } from "./stream.ts";

/** How much a muxer may be given ahead, in nanoseconds. */
const MUX_BACKLOG = 10_000_000_000;

type FileNode = NodeOf<SinkNode, "file">;

/** The muxer, named `name`, and the element that writes its file. */
function writer(
  context: Context,
  node: FileNode,
  { muxer }: Container,
  stream: Stream,
  alone: boolean,
  name?: string,
): Item[] {
  if (stream.live) {
    return recorder(muxer, name, context.output(node, "filesink", node.argument, "record"));
  }
  // From 1.18 these muxers have a thread of their own, which would be woken for each repeated frame.
  const batches = stream.still && context.minorVersion >= 18;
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
    element("filesink", {
      location: context.output(node, "filesink", node.argument, "replace"),
      // Another sink holds the stream until this one has data, which an encoder may be holding back.
      async: alone ? undefined : false,
    }),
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
        ...writer(context, node, container, stream, alone),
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
      ...writer(context, node, container, stream, alone, name),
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
