import * as z from "zod/mini";
import type { Setting } from "../../compiler/model.ts";
import { withLead } from "../../compiler/tracks.ts";
import type { ImageOptions } from "../../generated/options.ts";
import { about, eitherOf, fit, length, optionsOf, path, rate } from "../../values/schemas.ts";
import { whole } from "../../values/schemas.ts";
import { formatFraction, frameCount } from "../../values/time.ts";
import { source } from "../definition.ts";
import type { Node } from "../graph.ts";
import { resizedStill, stillElement, stillOptions, stillRate, stillTracks } from "./stills.ts";

function framesOf({ node, needs }: Setting<Node<string, ImageOptions>>): number | undefined {
  const { duration, numBuffers } = node.options;
  return duration ? frameCount(duration, stillRate(node, needs)) : numBuffers || undefined;
}

/** Otherwise the rate is left for the elements downstream to choose. */
const fixesRate = ({ fps, duration }: ImageOptions) => fps !== undefined || duration !== undefined;

/** A PNG or JPEG as video. */
export const image = source({
  argument: path,
  path: true,
  options: optionsOf("src.image", "ImageOptions", () => ({
    fps: about(rate, "Frames a second. By default what the chain asks for, or 25."),
    width: about(whole(0, 8192), "Scales to this width. Alone, it keeps the shape."),
    height: about(whole(0, 8192), "Scales to this height. Alone, it keeps the shape."),
    numBuffers: about(whole(0, 2 ** 32 - 1), "How many frames. 0 is endless."),
    duration: about(length, "How long, to the nearest frame."),
    fit: about(fit, "How the image fills a frame of another shape. `stretch` by default."),
    watch: about(z.boolean(), "Shows the new picture when the file changes."),
    ...stillOptions(),
  })).check(eitherOf("numBuffers", "duration")),
  features: [],
  resized: resizedStill,
  size: ({ node: { argument, options }, picture, scaled }) =>
    scaled(picture("staticimagesrc", argument, options.maxPixels), options),
  tracks(at) {
    const frames = framesOf(at);
    const clip = stillTracks(at, frames ?? Infinity, "stretch");
    const { rate, heldFrames } = at.needs;
    if (fixesRate(at.node.options) || rate || heldFrames === "encoded once") return clip;
    return withLead(clip, { rate: undefined, length: frames ? undefined : Infinity });
  },
  build: (at) =>
    stillElement(at, "staticimagesrc", {
      location: at.reads("staticimagesrc", at.node.argument),
      fps: fixesRate(at.node.options) ? formatFraction(at.output.video!.rate!) : undefined,
      "num-buffers": framesOf(at),
      watch: at.node.options.watch,
    }),
});
