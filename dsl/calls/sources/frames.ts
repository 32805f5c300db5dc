import * as z from "zod/mini";
import type { FrameSupply } from "../../../runtime/plan.ts";
import { element } from "../../launch/items.ts";
import { printCaps } from "../../values/caps.ts";
import { about, live, matching, movingRate, named, side } from "../../values/schemas.ts";
import { rateOr } from "../../values/time.ts";
import { source } from "../definition.ts";

/** Frames from script code. */
export const frames = source({
  argument: z.custom<FrameSupply>(),
  needsCode: true,
  options: named(
    "FrameFormat",
    "What the frames given to `src.frames` hold.",
    z.lazy(() =>
      z.strictObject({
        width: about(side, "The width of each frame, in pixels."),
        height: about(side, "The height of each frame, in pixels."),
        format: about(
          z.optional(matching(/^\w+$/, "must be a pixel format such as RGBA or I420")),
          'The pixel format, in GStreamer\'s default layout. The default is `"RGBA"`.',
        ),
        fps: about(z.optional(movingRate), "The frame rate. The default is `25`."),
        live: about(
          z.optional(live),
          "Whether frames are taken at the pace of the clock. The default is `false`.",
        ),
      })
    ),
  ),
  features: [],
  tracks: ({ node: { options: { live, width, height, fps } } }) => ({
    video: { live, width, height, guess: { rate: rateOr(fps) } },
  }),
  build({ node, needs, notes, ...at }) {
    if (needs.restarts) {
      at.refuse("src.frames cannot be restarted, so it cannot have a .fallback().");
    }
    const { width, height, format = "RGBA", fps = 25, live } = node.options;
    const name = at.name("supply");
    notes.supplies.push({ element: name, frames: node.argument });
    const caps = printCaps({ format, width, height, fps, pixelAspectRatio: 1 });
    // The default, 200 kB, is seconds of delay for small frames.
    const limit = Math.min(200_000, width * height * 8);
    return [
      element("appsrc", { name, caps, format: "time", "max-bytes": limit }),
      ...live ? [element("identity", { sync: true })] : [],
      element("videoconvert"),
    ];
  },
});
