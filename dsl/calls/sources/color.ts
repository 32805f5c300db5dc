import { withLead } from "../../compiler/tracks.ts";
import { parseColor } from "../../values/color.ts";
import { about, color as anyColor, length, live, movingRate } from "../../values/schemas.ts";
import { name, optionsOf, side } from "../../values/schemas.ts";
import { source } from "../definition.ts";
import { resizedStill, stillElement, timedStill, timedTracks } from "./stills.ts";

/** The size of colorsrc's frames, where nothing gives them one. */
const SIZE = { width: 1280, height: 720 };

/** One colour as video. */
export const color = source({
  argument: anyColor,
  options: optionsOf("src.color", "ColorOptions", () => ({
    duration: about(
      length,
      "How long the video lasts, to the nearest frame. By default, it is endless, or ends with the sound that `.audio()` gives it.",
    ),
    width: about(
      side,
      "The width in pixels. By default, it is 16/9 of the height, or 1280 if neither is given.",
    ),
    height: about(
      side,
      "The height in pixels. By default, it is 9/16 of the width, or 720 if neither is given.",
    ),
    fps: about(
      movingRate,
      "The frame rate. By default, it is the rate that a later step asks for, or else 25.",
    ),
    live,
    name,
  })),
  features: [],
  // A colour fills a frame of any shape.
  resized: (node, { fit: _, ...size }) => resizedStill(node, size),
  size: ({ node, scaled }) => scaled(SIZE, node.options),
  tracks(at) {
    const { width, height } = at.node.options;
    const guess = {
      width: height ? Math.round(height * SIZE.width / SIZE.height) : SIZE.width,
      height: width ? Math.round(width * SIZE.height / SIZE.width) : SIZE.height,
    };
    return withLead(timedTracks(at, "stretch"), { guess });
  },
  build: (at) =>
    stillElement(at, "colorsrc", { color: parseColor(at.node.argument), ...timedStill(at) }),
});
