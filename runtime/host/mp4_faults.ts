/**
 * Finds what `qtdemux` 1.22 gets wrong in an MP4 or MOV file, where nothing can mend it.
 * @module
 */
import { Bytes } from "../containers/bytes.ts";
import { boxAt, boxesIn, mp4Contents, type Mp4Track, mp4Tracks } from "../containers/mp4.ts";

/** A video's sample description has this many bytes of fields before its boxes. */
const VIDEO_FIELDS = 78;
/** In a colour box, it follows the kind, the primaries, the transfer and the matrix. */
const RANGE_FLAG = 10;
/** An edit that starts later than this, in seconds, hides more than an encoder's delay. */
const LONGEST_DELAY = 0.25;

function isFullRange(bytes: Bytes, { box }: Mp4Track): boolean {
  const list = boxAt(bytes, box, "mdia", "minf", "stbl", "stsd");
  const [entry] = list ? boxesIn(bytes, { ...list, start: list.start + 8 }) : [];
  const colour = entry && boxAt(bytes, { ...entry, start: entry.start + VIDEO_FIELDS }, "colr");
  return colour !== undefined && bytes.text(colour.start, 4) === "nclx" &&
    bytes.at(colour.start + RANGE_FLAG) >= 0x80;
}

/** It passes over a track under a fifth of the length, and ends trimmed sound early. */
export function mp4Faults(path: string): { hidesFullRange: boolean; losesTrack: boolean } {
  using bytes = new Bytes(path);
  const [tracks, { tracks: shown, declared = 0 }] = [mp4Tracks(bytes), mp4Contents(bytes)];
  const isTrimmed = ({ kind, edits, scale }: Mp4Track) =>
    kind === "audio" && edits.some(({ start }) => start > LONGEST_DELAY * scale);
  return {
    hidesFullRange: tracks.some((track) => track.kind === "video" && isFullRange(bytes, track)),
    losesTrack: tracks.some(isTrimmed) ||
      shown.some(({ kind, length }) => kind !== "other" && length < declared / 5),
  };
}
