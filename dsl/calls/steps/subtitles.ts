import { about, duration, optionsOf, path } from "../../values/schemas.ts";
import { parseDuration } from "../../values/time.ts";
import { step } from "../definition.ts";
import { endsAfterStart } from "./drawing.ts";
import { LETTERING, lettering, MARGIN, textShape } from "./lettering.ts";

/** Draws the cues of an SRT or WebVTT file. */
export const subtitles = step({
  argument: path,
  path: true,
  options: optionsOf(".subtitles", "SubtitlesOptions", () => ({
    skip: about(
      duration,
      'The time in the subtitles at which the video starts, as after a cut. The default is `"0s"`.',
    ),
    ...textShape(),
  })).check(endsAfterStart()),
  // It needs what `.text` does.
  features: [],
  ...LETTERING,
  build(at) {
    const fault = at.host.subtitlesFault?.(at.node.argument);
    if (fault) at.refuse(fault);
    return lettering(at, "drawsubtitles", at.node.options, {
      location: at.reads("drawsubtitles", at.node.argument),
      skip: at.node.options.skip && String(parseDuration(at.node.options.skip)),
      margin: MARGIN,
    });
  },
});
