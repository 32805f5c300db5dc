import * as z from "zod/mini";
import { element } from "../../launch/items.ts";
import { about, duration, name, optionsOf, whole } from "../../values/schemas.ts";
import { parseDuration } from "../../values/time.ts";
import { step } from "../definition.ts";

const limit = whole(0, 2 ** 32 - 1);

/** Runs what follows on a thread of its own. */
export const queue = step({
  argument: optionsOf(".queue", "QueueOptions", () => ({
    maxBuffers: about(limit, "The most buffers that it holds. 0 is no limit."),
    maxBytes: about(limit, "The most bytes that it holds. 0 is no limit."),
    maxTime: about(duration, 'The most time that it holds. `"0s"` is no limit.'),
    leaky: about(
      z.enum(["no", "upstream", "downstream"]),
      "When full, drops new buffers (`upstream`) or old ones (`downstream`).",
    ),
    name,
  })),
  features: [],
  leavesPicture: true,
  passesPackets: true,
  needs: (after) => after,
  tracks: ({ input }) => input,
  build: ({ node: { argument: options } }) => [element("queue", {
    name: options.name,
    "max-size-buffers": options.maxBuffers,
    "max-size-bytes": options.maxBytes,
    "max-size-time": options.maxTime && String(parseDuration(options.maxTime)),
    leaky: options.leaky,
  })],
});
