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
    fps: about(
      rate,
      "The frame rate. By default, it is the rate that a later step asks for, or else 25.",
    ),
    width: about(
      whole(0, 8192),
      "The width to scale the picture to, in pixels. By default, it follows from the height and the shape, or stays as it is.",
    ),
    height: about(
      whole(0, 8192),
      "The height to scale the picture to, in pixels. By default, it follows from the width and the shape, or stays as it is.",
    ),
    numBuffers: about(
      whole(0, 2 ** 32 - 1),
      "The number of frames, in place of `duration`. 0 means endless. The default is `0`.",
    ),
    duration: about(
      length,
      "How long the video lasts, to the nearest frame. By default, it is endless, or ends with the sound that `.audio()` gives it.",
    ),
    fit: about(fit, 'How the picture fills a frame of another shape. The default is `"stretch"`.'),
    watch: about(
      z.boolean(),
      "Whether the new picture is shown whenever the file changes. The default is `false`.",
    ),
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
