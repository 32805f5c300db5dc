import { everyFrame } from "../../compiler/model.ts";
import { has } from "../../compiler/pads.ts";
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
      "The pixel or sample format to convert to, such as `I420` or `S16LE`. By default, what follows decides.",
    ),
    fps: about(
      movingRate,
      "The frame rate to reach, by dropping or repeating frames. By default, the rate stays as it is.",
    ),
  })),
  features: [],
  leavesPicture: true,
  takes: () => ({ video: "raw", audio: "raw" }),
  needs: (after, { node: { argument: { fps } } }) =>
    fps ? { ...everyFrame(after), rate: parseRate(fps), opaque: after.opaque } : after,
  tracks: ({ node: { argument: { fps } }, input }) =>
    fps ? withLead(input, { rate: parseRate(fps) }) : input,
  build({ node: { argument: { format, fps } }, input: { video }, host, warn }) {
    const rate = fps && (has(host, "evenrate") ? "evenrate" : "videorate");
    const isSameRate = JSON.stringify(video?.rate) === JSON.stringify(fps && parseRate(fps));
    if (rate === "videorate" && host.version && !isSameRate) {
      warn("Without gstpipe's plugin, a new frame rate can change the length by a frame or two.");
    }
    return [
      ...video ? [element("videoconvert")] : [element("audioconvert"), element("audioresample")],
      ...rate ? [element(rate)] : [],
      ...format || fps ? [filter({ format, fps }, video ? "video/x-raw" : "audio/x-raw")] : [],
    ];
  },
});
