/**
 * Lowers the steps of a chain that hold no other nodes.
 * @module
 */
import { printCaps } from "../values/caps.ts";
import type { ElementNode, NodeOf, StepNode } from "../calls/graph.ts";
import { parseDuration, parseRate } from "../values/time.ts";
import type { Context } from "./context.ts";
import { lowerOverlay, lowerText } from "./drawing.ts";
import { element, filter } from "./items.ts";
import { afterCaps, impliedType } from "./known.ts";
import { lowerSoundtrack } from "./soundtrack.ts";
import type { Lowered, Stream } from "./stream.ts";

/** `aspectratiocrop` agrees to any format, and then fails on those that it cannot crop. */
const CROPPABLE = ["I420", "NV12", "YUY2", "AYUV", "RGBA", "BGRA", "RGB"];

function lowerQueue({ argument: options }: NodeOf<StepNode, "queue">, stream: Stream): Lowered {
  const queue = element("queue", {
    name: options.name,
    "max-size-buffers": options.maxBuffers,
    "max-size-bytes": options.maxBytes,
    "max-size-time": options.maxTime && String(parseDuration(options.maxTime)),
    leaky: options.leaky,
  });
  return { items: [queue], stream };
}

function lowerConvert({ argument }: NodeOf<StepNode, "convert">, stream: Stream): Lowered {
  const { format, fps } = argument;
  const isAudio = stream.media === "audio";
  const items = isAudio
    ? [element("audioconvert"), element("audioresample")]
    : [element("videoconvert")];
  if (fps) items.push(element("videorate"));
  if (format || fps) items.push(filter({ format, fps }, isAudio ? "audio/x-raw" : "video/x-raw"));
  return { items, stream: fps ? { ...stream, rate: parseRate(fps) } : stream };
}

function lowerResize({ argument }: NodeOf<StepNode, "resize">, stream: Stream): Lowered {
  const { width, height, fit = "stretch" } = argument;
  // A scaler first offers its output size upstream, where a compositor would take it and crop, and
  // a tee pass it to every branch. typefind stops the offer; filters all pass it on. Our still
  // sources ignore it.
  const isolates = stream.still !== "always";
  const crops = fit === "cover" && width && height;
  return {
    items: [
      // Scaled fields comb, and an encoder takes them only at a height that 4 divides.
      ...stream.interlaced
        ? [element("videoconvert"), element("deinterlace", { fields: "top" })]
        : [],
      ...isolates ? [filter("video/x-raw"), element("typefind"), element("videoconvert")] : [],
      ...crops && isolates ? [filter({ format: CROPPABLE })] : [],
      ...crops ? [element("aspectratiocrop", { "aspect-ratio": `${width}/${height}` })] : [],
      // The default method has two taps, and aliases when it shrinks.
      element("videoscale", { method: "bilinear2", "add-borders": fit === "contain" }),
      filter({ width, height, pixelAspectRatio: 1 }),
    ],
    stream: { ...stream, media: "video", width, height, interlaced: false, anamorphic: false },
  };
}

/** Lowers one step. */
export function lowerStep(
  context: Context,
  node: Exclude<StepNode, ElementNode | { kind: "tee" | "fallback" }>,
  stream: Stream,
): Lowered {
  switch (node.kind) {
    case "caps": {
      const caps = printCaps(node.argument, impliedType(stream));
      return { items: [filter(caps)], stream: afterCaps(stream, caps) };
    }
    case "queue":
      return lowerQueue(node, stream);
    case "convert":
      return lowerConvert(node, stream);
    case "resize":
      return lowerResize(node, stream);
    case "text":
      return lowerText(context, node, stream);
    case "overlay":
      return lowerOverlay(context, node, stream);
    case "audio":
      return lowerSoundtrack(context, node, stream);
    case "linkAll":
      return { items: [{ kind: "linkAll" }], stream };
  }
}
