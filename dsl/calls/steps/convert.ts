import { everyFrame } from "../../compiler/model.ts";
import { withLead } from "../../compiler/tracks.ts";
import { element, filter } from "../../launch/items.ts";
import { about, matching, movingRate, optionsOf } from "../../values/schemas.ts";
import { parseRate } from "../../values/time.ts";
import { step } from "../definition.ts";

/** Converts video or audio to the given format, or to whatever follows. */
export const convert = step({
  argument: optionsOf(".convert", "ConvertOptions", () => ({
    format: about(
      matching(/^\w+$/, "must be a format such as I420, RGBA or S16LE"),
      "The pixel or sample format. By default, what comes next decides.",
    ),
    fps: about(movingRate, "Drops or repeats frames to reach this rate."),
  })),
  features: [],
  leavesPicture: true,
  takes: () => ({ video: "raw", audio: "raw" }),
  needs: (after, { node: { argument: { fps } } }) =>
    fps ? { ...everyFrame(after), rate: parseRate(fps) } : after,
  tracks: ({ node: { argument: { fps } }, input }) =>
    fps ? withLead(input, { rate: parseRate(fps) }) : input,
  build: ({ node: { argument: { format, fps } }, input: { video } }) => [
    ...video ? [element("videoconvert")] : [element("audioconvert"), element("audioresample")],
    ...fps ? [element("videorate")] : [],
    ...format || fps ? [filter({ format, fps }, video ? "video/x-raw" : "audio/x-raw")] : [],
  ],
});
