import { quirk } from "../../compiler/quirks.ts";
import { guessOf, withLead } from "../../compiler/tracks.ts";
import { element, filter } from "../../launch/items.ts";
import { about, fit, optionsOf, side, that } from "../../values/schemas.ts";
import { step } from "../definition.ts";

/** `aspectratiocrop` agrees to any format, and then fails on those that it cannot crop. */
const CROPPABLE = ["I420", "NV12", "YUY2", "AYUV", "RGBA", "BGRA", "RGB"];

const options = optionsOf(".resize", "ResizeOptions", () => ({
  width: about(
    side,
    "The new width, in pixels. Give this, `height` or both. By default, it follows from the height and the shape.",
  ),
  height: about(
    side,
    "The new height, in pixels. By default, it follows from the width and the shape.",
  ),
  fit: about(
    fit,
    "How the picture fills a frame of another shape. By default, it is `stretch`, or the `fit` of an image or of slides that have no size yet.",
  ),
}));

/** Scales the video. */
export const resize = step({
  argument: that(
    options,
    ({ width, height }) => width || height,
    "must have a width, a height or both",
  ),
  features: [],
  takes: () => ({ video: "raw", progressive: true }),
  needs: (after) => after,
  size: ({ node, scaled }, before) => scaled(before, node.argument),
  tracks({ node: { argument: { width, height } }, input }) {
    const { rate, width: wide = 16, height: tall = 9 } = guessOf(input.video!);
    const guess = {
      rate,
      width: height && height * wide / tall,
      height: width && width * tall / wide,
    };
    return withLead(input, { width, height, guess, anamorphic: false, fit: undefined });
  },
  build({ node, host, input: { video } }) {
    const { width, height, fit = video!.fit } = node.argument;
    // A scaler first offers its output size upstream, where a compositor would take it and crop, and
    // a tee pass it to every branch. typefind stops the offer; filters all pass it on. Our still
    // sources ignore it.
    const isolates = video!.changes !== "rarely";
    const crops = fit === "cover" && width && height;
    const raw = quirk(host, "mixerOmitsPixelShape") ?? "video/x-raw";
    const isolation = isolates ? [filter(raw), element("typefind"), element("videoconvert")] : [];
    const size = filter({ width, height, pixelAspectRatio: 1 });
    if (fit === "blur" && width && height) {
      return [...isolates ? isolation : [element("videoconvert")], element("blurfit"), size];
    }
    return [
      ...isolation,
      ...crops && isolates ? [filter({ format: CROPPABLE })] : [],
      ...crops ? [element("aspectratiocrop", { "aspect-ratio": `${width}/${height}` })] : [],
      // The default method has two taps, and aliases when it shrinks.
      element("videoscale", { method: "bilinear2", "add-borders": fit === "contain" }),
      size,
    ];
  },
});
