import { optionsOf } from "../../values/schemas.ts";
import { source } from "../definition.ts";
import { readSound, soundOptions, soundTrack, takingSound } from "./sounds.ts";

/** Sound alone. */
export const audio = source({
  ...takingSound,
  options: optionsOf("src.audio", "SoundOptions", soundOptions),
  tracks(at) {
    const { straight, audio: taken, live } = at.needs;
    const track = soundTrack(at, (codec) => straight && taken?.includes(codec));
    return { audio: { ...track, live: track.live || at.node.options.loop && live } };
  },
  build: (at) => ({ audio: readSound(at, at.output.audio!, at.needs.live) }),
});
