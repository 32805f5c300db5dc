import { length } from "../../values/schemas.ts";
import { parseDuration } from "../../values/time.ts";
import { step } from "../definition.ts";
import { LETTERING, lettering, textOptions } from "./lettering.ts";

/** Draws the time that is left. */
export const countdown = step({
  argument: length,
  options: textOptions,
  // It needs what `.text` does.
  features: [],
  ...LETTERING,
  build: (at) =>
    lettering(at, "drawcountdown", at.node.options, {
      duration: String(parseDuration(at.node.argument)),
    }),
});
