import { through } from "../../compiler/ports.ts";
import { element } from "../../launch/items.ts";
import { name, optionsOf } from "../../values/schemas.ts";
import { step } from "../definition.ts";
import { isStation, readSound, soundOptions, soundTrack, takingSound } from "../sources/sounds.ts";
import { endingWith } from "./soundtrack.ts";
import { scaled, volumeOption } from "./volume.ts";

/** Gives the video this sound. Endless video ends with it, and other video cuts it short. */
export const audio = step({
  ...takingSound,
  options: optionsOf(".audio", "AudioOptions", () => ({
    ...soundOptions(),
    volume: volumeOption(),
    name,
  })),
  steers: { volume: "volume" },
  leavesPicture: true,
  passesPackets: true,
  replacesSound: true,
  takes: () => ({ video: "raw" }),
  needs: (after, at) => isStation(at) ? { ...after, live: true } : after,
  tracks(at) {
    const { node: { options: { volume = 1, loop = false, name } }, input: { video = {} }, needs } =
      at;
    // It stays as it is stored if every sink takes that.
    const sound = soundTrack(
      at,
      (codec) => volume === 1 && !name && (needs.audio?.includes(codec) ?? true),
    );
    const isEndless = video.length === Infinity;
    const length = isEndless ? sound.length : video.length;
    return {
      video: { ...video, length },
      audio: { ...sound, live: video.live, length, fillsPicture: isEndless || loop },
    };
  },
  build(at) {
    const track = at.output.audio!;
    const isEndless = at.input.video!.length === Infinity;
    const { volume, name } = at.node.options;
    const sound = through(readSound(at, track), ...scaled(volume, name));
    const both = endingWith(at, isEndless ? "audio" : "video", sound);
    // Nothing else would keep a song that leads a live picture from running ahead of it.
    const paced = track.live && isEndless ? [element("identity", { sync: true })] : [];
    const audio = through(both.audio, ...paced, element("queue"));
    return { video: both.video, audio, mustFlow: [both.video, audio] };
  },
});
