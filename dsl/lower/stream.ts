/**
 * What the compiler knows about the data at a point in a chain. Whatever it is not sure of is
 * left out, and then the slow and general thing is done.
 * @module
 */
import type { VideoCodec } from "../codecs/formats.ts";
import type { Item } from "../launch/syntax.ts";
import type { Fraction } from "../values/time.ts";
import type { Sound } from "./sound.ts";

/** The facts about a stream. */
export interface Stream {
  readonly media?: "video" | "audio";
  /** Set where the video is already encoded. */
  readonly codec?: VideoCodec;
  /** It is paced by the clock. */
  readonly live?: boolean;
  /** It never ends by itself. */
  readonly endless?: boolean;
  /** Its picture changes rarely (`always`) or may stand for long spells (`often`). */
  readonly still?: "always" | "often";
  /** Its source makes exactly the format that a picture file asks for. */
  readonly pliant?: boolean;
  /** It is one frame that has no duration. */
  readonly timeless?: boolean;
  readonly interlaced?: boolean;
  /** Its pixels are not square. */
  readonly anamorphic?: boolean;
  readonly width?: number;
  readonly height?: number;
  readonly rate?: Fraction;
  /** In milliseconds. */
  readonly duration?: number;
  /** The audio that travels beside the video. */
  readonly sound?: Sound;
}

/** A source or a step, as launch syntax, and the stream that leaves it. */
export interface Lowered {
  readonly items: readonly Item[];
  readonly stream: Stream;
}

/** A sink as launch syntax. Sinks of one tee whose `encode` is the same share it. */
export interface LoweredSink {
  readonly encode?: readonly Item[];
  readonly items: readonly Item[];
}
