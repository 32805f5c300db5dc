/**
 * Lowers `sink.*`.
 * @module
 */
import type { ElementNode, NodeOf, SinkNode } from "../calls/graph.ts";
import type { Context } from "./context.ts";
import { lowerFile } from "./file_sink.ts";
import { element } from "./items.ts";
import { lowerDevice, lowerStreaming } from "./live_sinks.ts";
import type { LoweredSink, Stream } from "./stream.ts";

function lowerDisplay(
  { argument: { name, sync } }: NodeOf<SinkNode, "display">,
  stream: Stream,
): LoweredSink {
  const toSpeakers = [element("audioconvert"), element("audioresample")];
  if (stream.media === "audio") {
    return { items: [...toSpeakers, element("autoaudiosink", { name, sync })] };
  }
  stream.sound?.leadTo([...toSpeakers, element("autoaudiosink", { sync })]);
  return {
    items: [
      element("videoconvert"),
      element("videoscale"),
      element("autovideosink", { name, sync }),
    ],
  };
}

/** `alone` says that no other sink shares the stream. */
export function lowerSink(
  context: Context,
  node: Exclude<SinkNode, ElementNode>,
  stream: Stream,
  alone: boolean,
): LoweredSink {
  switch (node.kind) {
    case "file":
      return lowerFile(context, node, stream, alone);
    case "display":
      return lowerDisplay(node, stream);
    case "fake":
      return { items: [element("fakesink", { ...node.argument })] };
    case "device":
      return lowerDevice(node);
    case "frames": {
      const name = context.notes.frameSink = context.name("frames");
      return {
        items: [
          element("appsink", { name, sync: false, "max-buffers": 4, "enable-last-sample": false }),
        ],
      };
    }
    default:
      return lowerStreaming(context, node, stream);
  }
}
