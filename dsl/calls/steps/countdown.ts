import { length } from "../../values/schemas.ts";
import { parseDuration } from "../../values/time.ts";
import { step } from "../definition.ts";
import { LETTERING, lettering, textFeature, textOptions } from "./lettering.ts";

/** Draws the time that is left. */
export const countdown = step({
  argument: length,
  options: textOptions,
  features: textFeature("1m"),
  ...LETTERING,
  build: (at) =>
    lettering(at, "drawcountdown", at.node.options, {
      duration: String(parseDuration(at.node.argument)),
    }),
});
