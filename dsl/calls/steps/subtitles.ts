import { path } from "../../values/schemas.ts";
import { step } from "../definition.ts";
import { LETTERING, lettering, MARGIN, textFeature, textOptions } from "./lettering.ts";

/** Draws the cues of an SRT or WebVTT file. */
export const subtitles = step({
  argument: path,
  path: true,
  options: textOptions,
  features: textFeature("a.srt"),
  ...LETTERING,
  build: (at) =>
    lettering(at, "drawsubtitles", at.node.options, {
      location: at.reads("drawsubtitles", at.node.argument),
      margin: MARGIN,
    }),
});
