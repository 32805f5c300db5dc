import { about, optionsOf, text, that } from "../../values/schemas.ts";
import { step } from "../definition.ts";
import { endsAfterStart } from "./drawing.ts";
import { LETTERING, lettering, textShape } from "./lettering.ts";

/** The codes of strftime that GLib 2.56 has, with their padding. */
const CODE = /%(?:[-_0]?[aAbBcCdeFgGhHIjklmMnpPrRsStTuVwxXyYzZ%]|:{1,3}z)/g;

function isFormat(format: string): boolean {
  return !format.replace(CODE, "").includes("%") && /%[^%]/.test(format.replaceAll("%%", ""));
}

/** Draws the time of day. */
export const clock = step({
  argument: optionsOf(".clock", "ClockOptions", () => ({
    format: about(
      that(
        text,
        isFormat,
        'must use the codes of strftime, as "%H:%M:%S" and "%a %d %b %Y" do, and %% for a percent sign',
      ),
      'What to draw, in the codes of `strftime`. The default is `"%H:%M:%S"`.',
    ),
    ...textShape(),
  })).check(endsAfterStart()),
  // It needs what `.text` does.
  features: [],
  ...LETTERING,
  build(at) {
    const { node: { argument: options }, needs } = at;
    if (needs.ahead) {
      at.warn(
        "A part of a sequence is made before it is shown, so a clock in it is late. " +
          "Put .clock() after the sequence.",
      );
    }
    const paced = !at.input.video!.live && (needs.live || needs.paced) || undefined;
    return lettering(at, "drawclock", options, { format: options.format, paced });
  },
});
