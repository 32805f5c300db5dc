import * as z from "zod/mini";
import { commonSamples, FLOATS } from "../../codecs/audio.ts";
import { withRawSound } from "../../compiler/model.ts";
import { join, type Port, through } from "../../compiler/ports.ts";
import { leadOf } from "../../compiler/tracks.ts";
import { element, filter } from "../../launch/items.ts";
import { about, duration, name, optionsOf } from "../../values/schemas.ts";
import { milliseconds, nanoseconds } from "../../values/time.ts";
import { step } from "../definition.ts";
import { readSound, soundOptions, soundTrack, takingSound } from "../sources/sounds.ts";
import { endingWith } from "./soundtrack.ts";
import { refuseInFeed, scaled, volumeOption } from "./volume.ts";

/** Adds a sound to that of the chain, which keeps its length. */
export const mix = step({
  ...takingSound,
  options: optionsOf(".mix", "MixOptions", () => ({
    ...soundOptions(),
    at: about(
      duration,
      'The time in the chain at which the added sound starts. The default is `"0s"`.',
    ),
    volume: volumeOption(),
    name,
    duck: about(
      z.boolean(),
      "Whether the added sound is lowered by 12 dB while the chain's own is heard. The default is `false`.",
    ),
  })),
  steers: { volume: "volume" },
  leavesPicture: true,
  passesPackets: true,
  changesSound: true,
  takes: () => ({ video: "raw", audio: "raw" }),
  needs: withRawSound,
  tracks(at) {
    const { video, audio } = at.input;
    const added = soundTrack(at);
    const { live, length } = leadOf(at.input).track;
    const samples = commonSamples([...audio ? [audio.samples] : [], added.samples]);
    const source = audio?.source?.basis === "assumed" ? added.source : (audio ?? added).source;
    return { video, audio: { live, length, samples, source, lag: audio?.lag, fillsPicture: true } };
  },
  build(at) {
    const { node: { options }, input: { video, audio }, from } = at;
    const { live, length = Infinity, samples } = at.output.audio!;
    refuseInFeed(at);
    if (options.at && milliseconds(options.at) >= length) {
      const end = `${Math.round(length / 100) / 10} s`;
      at.warn(
        `The sound to mix is not heard: it starts at ${options.at}, and the chain ends at ${end}.`,
      );
    }
    // Sound is still coded only where no sink takes it from here.
    if (audio?.codec) return { video: from.video, audio: from.audio };
    const format = filter(`${FLOATS},rate=${samples!.rate},channels=${samples!.channels}`);
    const fitted = (port?: Port) =>
      through(port, element("audioconvert"), element("audioresample"), format);
    const mixed = (own: Port, added: Port, settings: object) =>
      join(
        element("soundmix", { name: at.name("mix"), live: live || undefined, ...settings }),
        { from: own, pad: "sink" },
        { from: added, pad: "added", byName: true },
      );
    const added = fitted(
      through(readSound(at, soundTrack(at)), ...scaled(options.volume, options.name)),
    );
    const [placed, { duck }] = [{ at: nanoseconds(options.at) }, options];
    const given = (port: Port) => through(port, element("audioconvert"), element("queue"));
    if (!video || audio && (audio.fillsPicture ?? live)) {
      const sum = mixed(fitted(from.audio), added, { ...placed, duck });
      return { video: from.video, audio: given(sum) };
    }
    // The chain's own sound may end before its picture, so silence as long as that carries the added.
    const silence = through(undefined, element("audiotestsrc", { wave: "silence" }), format);
    const both = endingWith(at, "video", silence);
    const bed = mixed(both.audio, added, placed);
    const sum = given(audio ? mixed(fitted(from.audio), bed, { duck, outlast: true }) : bed);
    return { video: both.video, audio: sum, mustFlow: [both.video, sum] };
  },
});
