import * as z from "zod/mini";
import { type Container, FORMATS } from "../../codecs/formats.ts";
import { parser } from "../../codecs/video.ts";
import { join, through } from "../../compiler/ports.ts";
import { quirk } from "../../compiler/quirks.ts";
import { guessOf, leadOf } from "../../compiler/tracks.ts";
import { element } from "../../launch/items.ts";
import { optionsOf } from "../../values/schemas.ts";
import { sink } from "../definition.ts";
import { muxQueue } from "./container.ts";
import { encodingOptions, ONE_TARGET, videoIntake } from "./encoding.ts";
import { frameReader } from "./frames.ts";

/** The formats that can be played before their end has come. */
export const streamFormat = z.enum(["mp4", "webm"]);

/** The end that `.stream()` reads. */
export const stream = sink({
  argument: streamFormat,
  options: optionsOf(".stream", "StreamEncoding", encodingOptions).check(ONE_TARGET),
  needsCode: true,
  features: [],
  takes({ node, host }) {
    const { video, audio } = FORMATS[node.argument] as Container;
    return { video: videoIntake(host, node.options, video), audio };
  },
  build(at) {
    const { node: { argument: format }, input: { video, audio }, from } = at;
    const { muxer, video: codecs } = FORMATS[format] as Container;
    if (video && !codecs.some((codec) => codec === video.codec)) {
      at.refuse(`A stream of ${format} cannot hold ${video.codec}. Name another encoder.`);
    } else if (leadOf(at.input).track.length === 0) {
      at.refuse("The source gives one frame with no length. Use src.image with a duration.");
    }
    const { rate } = guessOf(video ?? {});
    // Neither muxer then goes back to change what it has given.
    const settings = {
      name: at.name("mux"),
      streamable: true,
      ...format === "mp4" && {
        "fragment-duration": 500,
        "trak-timescale": rate && quirk(at.host, "muxerRoundsRate")?.(rate),
      },
    };
    const track = (kind: "video" | "audio", lag?: number) =>
      through(
        from[kind],
        ...parser(at.input[kind]!.codec),
        ...video && audio ? [muxQueue(lag)] : [],
      );
    const muxed = join(
      element(muxer, settings),
      video && { from: track("video", audio?.lag), pad: "video_0" },
      audio && { from: track("audio"), pad: "audio_0", byName: true },
    );
    return { ends: [through(muxed, frameReader(at))] };
  },
});
