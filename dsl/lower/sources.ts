/**
 * Lowers `src.*`.
 * @module
 */
import { printCaps } from "../values/caps.ts";
import type { ElementNode, NodeOf, SourceNode } from "../calls/graph.ts";
import { formatFraction, lengthOf } from "../values/time.ts";
import type { Context } from "./context.ts";
import type { Demand } from "./demand.ts";
import { element, filter } from "./items.ts";
import { lowerMedia } from "./media.ts";
import { frameCount, lowerImage, lowerSlides, rateFor } from "./stills.ts";
import type { Lowered } from "./stream.ts";

function lowerTest({ argument: options }: NodeOf<SourceNode, "test">, demand: Demand): Lowered {
  const { width, height, duration } = options;
  const live = options.live || demand.live;
  const rate = rateFor(options.fps, demand, { numerator: 30, denominator: 1 });
  const frames = duration ? frameCount(duration, rate) : options.numBuffers;
  const framerate = options.fps || duration ? formatFraction(rate) : undefined;
  const source = element("videotestsrc", {
    name: options.name,
    pattern: options.pattern,
    "num-buffers": frames,
    "is-live": live || undefined,
  });
  return {
    items: width || height || framerate ? [source, filter({ width, height, framerate })] : [source],
    stream: {
      media: "video",
      live,
      endless: frames === undefined,
      width: width ?? 320,
      height: height ?? 240,
      ...(framerate && { rate, duration: frames && lengthOf(frames, rate) }),
    },
  };
}

function lowerFake({ argument: options }: NodeOf<SourceNode, "fake">): Lowered {
  const count = options.count ?? options.numBuffers;
  const source = element("fakesrc", {
    name: options.name,
    "num-buffers": count,
    sizetype: options.size ? "fixed" : undefined,
    sizemax: options.size || undefined,
    filltype: options.fill,
    datarate: options.rate,
    format: options.rate && "time",
    "is-live": options.live,
    sync: (options.live && options.rate !== undefined) || undefined,
  });
  return { items: [source], stream: { live: options.live, endless: count === undefined } };
}

function lowerCamera({ argument: device, options }: NodeOf<SourceNode, "camera">): Lowered {
  const { name, ...mode } = options;
  // Many cameras reach their larger modes only as JPEG.
  const modes = filter([mode, { mediaType: "image/jpeg", ...mode }]);
  return {
    items: [
      element("v4l2src", { name, device }),
      modes,
      element("decodebin"),
      element("videoconvert"),
    ],
    stream: { media: "video", live: true, endless: true, width: mode.width, height: mode.height },
  };
}

function lowerFrames(context: Context, node: NodeOf<SourceNode, "frames">): Lowered {
  const { width, height, format = "RGBA", fps = 25, live } = node.options;
  const name = context.name("supply");
  context.notes.supplies.push({ element: name, frames: node.argument });
  const caps = printCaps({ format, width, height, fps, pixelAspectRatio: 1 });
  return {
    items: [
      // The default, 200 kB, is seconds of delay for small frames.
      element("appsrc", {
        name,
        caps,
        format: "time",
        "max-bytes": Math.min(200_000, width * height * 8),
      }),
      ...live ? [element("identity", { sync: true })] : [],
      element("videoconvert"),
    ],
    stream: { media: "video", live, width, height, rate: rateFor(fps, {}) },
  };
}

/** Lowers a source that holds no other nodes. `origin` is the node as the user wrote it. */
export function lowerSource(
  context: Context,
  node: Exclude<SourceNode, ElementNode | { kind: "merge" }>,
  demand: Demand,
  origin: object,
): Lowered {
  switch (node.kind) {
    case "image":
      return lowerImage(context, node, demand, origin);
    case "slides":
      return lowerSlides(context, node, demand);
    case "test":
      return lowerTest(node, demand);
    case "fake":
      return lowerFake(node);
    case "file":
    case "uri":
      return lowerMedia(context, node, demand);
    case "camera":
      return lowerCamera(node);
    case "frames":
      return lowerFrames(context, node);
  }
}
