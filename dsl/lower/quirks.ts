/**
 * Works round faults of particular GStreamer releases, in plain elements.
 * @module
 */
import type { Settings } from "../launch/syntax.ts";
import type { Context } from "./context.ts";

/** videoflip's `method`s, in the order of the `video-direction`s that mean the same. */
const FLIPS = [
  "none",
  "clockwise",
  "rotate-180",
  "counterclockwise",
  "horizontal-flip",
  "vertical-flip",
  "upper-left-diagonal",
  "upper-right-diagonal",
  "automatic",
];

/** The settings that have, on this host, the effect that `settings` ask for. */
export function withoutQuirks(context: Context, factory: string, settings: Settings): Settings {
  // In 1.22.0 the default of `video-direction` silently overwrites a `method` from the parser.
  if (factory !== "videoflip" || context.minorVersion !== 22) return settings;
  const direction = FLIPS.findIndex((name, index) =>
    [name, `${index}`].includes(`${settings.method}`)
  );
  return direction < 0 ? settings : { "video-direction": direction, ...settings };
}
