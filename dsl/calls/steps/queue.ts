import * as z from "zod/mini";
import { element } from "../../launch/items.ts";
import { about, duration, name, optionsOf, whole } from "../../values/schemas.ts";
import { parseDuration } from "../../values/time.ts";
import { step } from "../definition.ts";

const limit = whole(0, 2 ** 32 - 1);

/** Runs what follows on a thread of its own. */
export const queue = step({
  argument: optionsOf(".queue", "QueueOptions", () => ({
    maxBuffers: about(
      limit,
      "The most buffers that it holds. 0 means no limit. The default is `200`.",
    ),
    maxBytes: about(
      limit,
      "The most bytes that it holds. 0 means no limit. The default is `10485760`.",
    ),
    maxTime: about(
      duration,
      'The most time that it holds. `"0s"` means no limit. The default is `"1s"`.',
    ),
    leaky: about(
      z.enum(["no", "upstream", "downstream"]),
      'What a full queue does: `no` waits, `upstream` drops new buffers, and `downstream` drops old ones. The default is `"no"`.',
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
