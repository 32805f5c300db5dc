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
    position: about(position, 'Where the picture sits in the frame. The default is `"top-left"`.'),
    ...offsets(),
    width: about(
      side,
      "The width to scale the picture to, in pixels. By default, it follows from the height and the shape, or stays as it is.",
    ),
    height: about(
      side,
      "The height to scale the picture to, in pixels. By default, it follows from the width and the shape, or stays as it is.",
    ),
    opacity: about(
      between(0, 1),
      "How solid the picture is. At 0 it cannot be seen. The default is `1`.",
    ),
    watch: about(
      z.boolean(),
      "Whether the new picture is shown whenever the file changes. The default is `false`.",
    ),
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
