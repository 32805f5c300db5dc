import * as z from "zod/mini";
import { about, eitherOf, fit, length, optionsOf, rate } from "../../values/schemas.ts";
import { whole } from "../../values/schemas.ts";
import { source } from "../definition.ts";
import { pictureLocation, pictureSize, takingPicture } from "./picture_source.ts";
import { resizedStill, stillElement, stillOptions, timedStill, timedTracks } from "./stills.ts";

/** A picture as video. */
export const image = source({
  ...takingPicture,
  steers: { argument: "location" },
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
  features: [{
    name: "HEIC, AVIF, WebP, GIF, TIFF, BMP, SVG",
    example: "a.heic",
    library: ["libvips.so.42", "libvips42"],
  }, { name: "Colour profiles", example: "a.jpg", library: ["liblcms2.so.2", "liblcms2-2"] }],
  resized: resizedStill,
  size: (at) => at.scaled(pictureSize(at, "staticimagesrc"), at.node.options),
  tracks: (at) => timedTracks(at, "stretch"),
  build: (at) =>
    stillElement(at, "staticimagesrc", {
      location: pictureLocation(at, "staticimagesrc"),
      ...timedStill(at),
      watch: at.node.options.watch,
    }),
});
