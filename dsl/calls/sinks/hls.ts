import * as z from "zod/mini";
import { element } from "../../launch/items.ts";
import { about, length, optionsOf, path, that, whole } from "../../values/schemas.ts";
import { milliseconds } from "../../values/time.ts";
import { sink } from "../definition.ts";
import { intoLiveSink, liveIntake, liveOptions, NO_ENCODER, ONE_TARGET } from "./encoding.ts";

const seconds = (duration: string) => milliseconds(duration) / 1000;
const segment = that(
  length,
  (duration) => Number.isInteger(seconds(duration)) && seconds(duration) <= 3600,
  "must be a whole number of seconds, up to an hour",
);

/** A live HLS playlist, with its segments beside it. */
export const hls = sink({
  argument: path.check(z.regex(/\.m3u8$/i, "must be a playlist whose name ends in .m3u8")),
  path: true,
  options: optionsOf("sink.hls", "HlsOptions", () => ({
    segment: about(segment, 'The length of a segment, in whole seconds. The default is `"2s"`.'),
    window: about(
      whole(1, 1_000_000),
      "How many segments the playlist lists. It never lists fewer than 3. The default is `6`.",
    ),
    ends: about(
      z.boolean(),
      "Whether the playlist is closed when the run ends. If not, players wait for the next run. The default is `true`.",
    ),
    ...liveOptions(),
  })).check(ONE_TARGET, ...NO_ENCODER),
  features: [{ name: "HLS", example: "a.m3u8", hidden: [["mpegtsmux"], ["splitmuxsink"]] }],
  takes: ({ node }) => liveIntake(node.options),
  build(at) {
    const { argument: location, options: { segment, window, ends } } = at.node;
    return intoLiveSink(
      at,
      element("hlswindowsink", {
        name: at.name("hls"),
        location,
        "target-duration": segment && seconds(segment),
        "playlist-length": window,
        ends,
      }),
    );
  },
});
