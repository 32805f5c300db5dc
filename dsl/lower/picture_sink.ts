/**
 * Lowers `sink.file` for a PNG or a JPEG.
 * @module
 */
import type { NodeOf, SinkNode } from "../calls/graph.ts";
import type { Item } from "../launch/syntax.ts";
import type { Context } from "./context.ts";
import { element, filter } from "./items.ts";
import type { LoweredSink, Stream } from "./stream.ts";

/** Readies a frame that its source cannot be asked to make in the picture encoder's own format. */
function developFrame(): Item[] {
  return [
    element("videoconvert"),
    element("videoscale"),
    // At 8 bits the converter is off by several levels, and ignores a change of range alone.
    filter({ format: "ARGB64", pixelAspectRatio: 1 }),
  ];
}

/** `alone` says that no other sink shares the stream. */
export function lowerPicture(
  context: Context,
  node: NodeOf<SinkNode, "file">,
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
  const limits = !alone || !(context.minorVersion < 18);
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
