import { element, filter } from "../../launch/items.ts";
import { about, count, eitherOf, length, live, matching } from "../../values/schemas.ts";
import { movingRate, name, optionsOf, side } from "../../values/schemas.ts";
import { formatFraction, frameCount, lengthOf, rateOr } from "../../values/time.ts";
import { source } from "../definition.ts";

/** A test pattern. */
export const test = source({
  argument: optionsOf("src.test", "TestOptions", () => ({
    pattern: about(
      matching(/^[\w-]+$/, "must be a pattern such as smpte, ball or snow"),
      'One of the patterns of `videotestsrc`, such as `smpte`, `ball` or `snow`. The default is `"smpte"`.',
    ),
    width: about(side, "The width in pixels. The default is `320`."),
    height: about(side, "The height in pixels. The default is `240`."),
    fps: about(
      movingRate,
      "The frame rate. By default, it is the rate that a later step asks for, or else 30.",
    ),
    numBuffers: about(
      count,
      "The number of frames, in place of `duration`. By default, it is endless.",
    ),
    duration: about(
      length,
      "How long the video lasts, to the nearest frame. By default, it is endless, or ends with the sound that `.audio()` gives it.",
    ),
    live,
    name,
  })).check(eitherOf("numBuffers", "duration")),
  features: [],
  tracks({ node: { argument: options }, needs }) {
    const { width = 320, height = 240, fps, duration } = options;
    const rate = rateOr(fps, needs.rate ?? { numerator: 30, denominator: 1 });
    const frames = duration ? frameCount(duration, rate) : options.numBuffers;
    // Where no rate is given, an element downstream may choose another.
    const length = !frames ? Infinity : fps || duration ? lengthOf(frames, rate) : undefined;
    return { video: { live: options.live || needs.live, length, width, height, rate } };
  },
  build({ node: { argument: options }, output }) {
    const { name, pattern, width, height, fps, duration } = options;
    const { rate, live } = output.video!;
    const framerate = fps || duration ? formatFraction(rate!) : undefined;
    const frames = duration ? frameCount(duration, rate!) : options.numBuffers;
    return [
      element("videotestsrc", {
        name,
        pattern,
        "num-buffers": frames,
        "is-live": live || undefined,
      }),
      ...width || height || framerate ? [filter({ width, height, framerate })] : [],
    ];
  },
});
