/**
 * What a file's own structure says that it holds. Types only.
 * @module
 */

/** One track, as far as a player shows it. */
export interface StoredTrack {
  readonly kind: "video" | "audio" | "other";
  /** Its frames, or its packets of sound. */
  readonly packets: number;
  /** Those of them that are shown before the first one stored, and may refer to frames that it lacks. */
  readonly leading?: number;
  /** In milliseconds. */
  readonly length: number;
  /** Its length without any gaps between its packets, where the format tells. */
  readonly filled?: number;
}

/** What can be told of a file without decoding it. */
export interface Contents {
  /** Its tracks, where it has an index or can be walked. */
  readonly tracks: readonly StoredTrack[];
  /** The file ends before its structure does, or its structure breaks off inside it. */
  readonly fault?: "cut off" | "damaged";
  /** Its VP8 or VP9 has alpha, in a stream beside the picture. */
  readonly hasAlpha?: boolean;
  /** The length in milliseconds that its header gives. */
  readonly declared?: number;
  /** For a file that is cut off, how many times its size it should have. */
  readonly shortfall?: number;
}
