import * as z from "zod/mini";
import { element } from "../../launch/items.ts";
import { about, between, name, optionsOf, side } from "../../values/schemas.ts";
import { step } from "../definition.ts";
import { pictureLocation, pictureSize, takingPicture } from "../sources/picture_source.ts";
import { readingOptions } from "../sources/stills.ts";
import { DRAWING, endsAfterStart, offsets, position, timesOf, timing } from "./drawing.ts";

/** Draws a picture over the video. */
export const overlay = step({
  ...takingPicture,
  steers: { argument: "location" },
  options: optionsOf(".overlay", "OverlayOptions", () => ({
    position: about(position, "Where it sits. `top-left` by default."),
    ...offsets(),
    width: about(side, "Scales it to this width. Alone, it keeps the shape."),
    height: about(side, "Scales it to this height. Alone, it keeps the shape."),
    opacity: about(between(0, 1), "From 0, unseen, to 1, the default."),
    watch: about(z.boolean(), "Shows the new picture when the file changes."),
    ...readingOptions(),
    ...timing(),
    name,
  })).check(endsAfterStart()),
  features: [{ name: "Text and logos", example: "a.png" }],
  ...DRAWING,
  size(at, before) {
    at.scaled(pictureSize(at, "imageoverlay"), at.node.options);
    return before;
  },
  build(at) {
    const { maxPixels, colorProfile, ...options } = at.node.options;
    return [
      element("videoconvert"),
      element("imageoverlay", {
        location: pictureLocation(at, "imageoverlay"),
        ...options,
        "max-pixels": maxPixels,
        "color-profile": colorProfile,
        ...timesOf(at, at.node.options),
      }),
    ];
  },
});
