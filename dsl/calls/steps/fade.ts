import { withRawSound } from "../../compiler/model.ts";
import { through } from "../../compiler/ports.ts";
import { leadOf } from "../../compiler/tracks.ts";
import { element } from "../../launch/items.ts";
import { parseColor } from "../../values/color.ts";
import { about, color, duration, optionsOf, that } from "../../values/schemas.ts";
import { milliseconds, nanoseconds } from "../../values/time.ts";
import { step } from "../definition.ts";
import { fadedSound, fadeSound } from "./sound_fade.ts";

const options = optionsOf(".fade", "FadeOptions", () => ({
  in: about(
    duration,
    'How long picture and sound take to fade in at the start. The default is `"0s"`.',
  ),
  out: about(
    duration,
    'How long picture and sound take to fade out at the end. The chain must have an end. The default is `"0s"`.',
  ),
  color: about(color, 'The colour that the picture fades from and to. The default is `"black"`.'),
}));

/** Fades picture and sound in at the start, and out at the end. */
export const fade = step({
  argument: that(options, (given) => given.in || given.out, 'must have "in", "out" or both'),
  features: [],
  takes: () => ({ video: "raw", audio: "raw" }),
  needs: withRawSound,
  size: (_, before) => before,
  tracks: ({ node, input: { video, audio } }) => ({
    video: video && { ...video, fades: video.changes !== undefined, drawnToOrder: undefined },
    audio: fadedSound(audio, node.argument),
  }),
  build(at) {
    const { node: { argument: fades }, input, from, needs, refuse } = at;
    const { length, live, changes } = leadOf(input).track;
    const out = milliseconds(fades.out ?? "0s") > 0 ? fades.out : undefined;
    // Frames that are due by the clock cannot wait until it is known which is the last.
    const isPaced = live || needs.live || needs.paced;
    if (out && length === Infinity) {
      refuse(
        'The chain never ends, so it cannot fade out. Give its source a length (duration: "10s"), ' +
          'put .fade() after the .audio() that ends it, or leave "out" out.',
        "out",
      );
    } else if (out && live && length === undefined) {
      refuse(
        "The chain is live and its length is not known, so it cannot fade out. Give its source a " +
          'length (duration: "10s" or end: "1:00"), or leave "out" out.',
        "out",
      );
    } else if (length === 0) {
      refuse("The source gives one frame with no length, which cannot fade. Give it a duration.");
    }
    const likely = out && length && length < Infinity ? Math.round(length * 1e6) : undefined;
    const picture = element("videofade", {
      in: nanoseconds(fades.in),
      out: nanoseconds(out),
      color: fades.color && parseColor(fades.color),
      length: likely && String(BigInt(likely)),
      "max-bytes": isPaced && (likely || !out) ? 0 : undefined,
      held: changes && needs.heldFrames === "encoded once" || undefined,
      // Other sinks hold the stream until each has a frame. Those that encode are not waited for.
      preroll: out && !at.alone && needs.heldFrames !== "encoded once" || undefined,
    });
    return {
      video: input.video && through(from.video, element("videoconvert"), picture),
      audio: fadeSound(at, from.audio, { in: fades.in, out }),
    };
  },
});
