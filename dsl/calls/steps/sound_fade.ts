/**
 * The sound of `.fade`, whose `needs` must pass through `withRawSound`.
 * @module
 */
import type { Site } from "../../compiler/model.ts";
import { type Port, through } from "../../compiler/ports.ts";
import type { Track } from "../../compiler/tracks.ts";
import { element } from "../../launch/items.ts";
import { milliseconds, nanoseconds } from "../../values/time.ts";

/** The lengths of the fades, as durations. */
export interface Fades {
  readonly in?: string;
  readonly out?: string;
}

/** The track once it is faded. */
export function fadedSound(track: Track | undefined, { out }: Fades): Track | undefined {
  return track && { ...track, lag: (track.lag ?? 0) + (out ? milliseconds(out) : 0) };
}

/** The sound at `port`, faded. */
export function fadeSound(at: Site<unknown>, port: Port | undefined, fades: Fades) {
  const { video, audio } = at.input;
  // Sound is still coded only where no sink takes it from here.
  if (!port || !audio || audio.codec) return port;
  const { length = 0, live } = video ?? audio;
  // Where the clock paces a picture, sound that was held back would come too late for it.
  const isPaced = live || (video && (at.needs.live || at.needs.paced));
  const end = fades.out && isPaced && length > 0 && length < Infinity;
  return through(
    port,
    element("audioconvert"),
    element("soundfade", {
      in: nanoseconds(fades.in),
      out: nanoseconds(fades.out),
      end: end ? String(BigInt(Math.round(length * 1e6))) : undefined,
    }),
    element("audioconvert"),
  );
}
