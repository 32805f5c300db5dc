/**
 * Reads what a file's own structure says that it holds. Nothing is decoded.
 * @module
 */
import { Bytes } from "./bytes.ts";
import type { Contents } from "./contents.ts";
import { aiffContents, flacContents, flvContents, mp3Contents } from "./headers.ts";
import {
  cafContents,
  hasExtensibleFloats,
  oggContents,
  riffContents,
  wavIntegerBits,
} from "./headers.ts";
import { matroskaContents } from "./matroska.ts";
import { mp4Contents } from "./mp4.ts";
import { type SoundLayout, soundLayout } from "./sound_layout.ts";

export type { Contents, StoredTrack } from "./contents.ts";

/** Each format, by how it starts. */
const READERS: readonly (readonly [RegExp, (bytes: Bytes, start: number) => Contents])[] = [
  [/^....(ftyp|moov|mdat|wide|free)/s, mp4Contents],
  [/^.E\xdf\xa3/s, matroskaContents],
  [/^(RIFF|RF64)/, riffContents],
  [/^(FORM|RIFX)/, aiffContents],
  [/^caff/, cafContents],
  [/^fLaC/, flacContents],
  [/^OggS/, oggContents],
  [/^FLV/, flvContents],
  [/^\xff[\xe2\xe3\xf2\xf3\xfa\xfb]/, mp3Contents],
];

/** Where the media starts, after an ID3 tag if there is one. Its size has seven bits to a byte. */
function afterTag(bytes: Bytes): number {
  if (bytes.text(0, 3) !== "ID3") return 0;
  return 10 + [6, 7, 8, 9].reduce((size, at) => size << 7 | bytes.at(at) & 0x7f, 0);
}

/** The contents of a regular file. Of a format that is not known here, nothing is said. */
export function contentsOf(path: string): Contents {
  using bytes = new Bytes(path);
  const start = afterTag(bytes);
  const [, read] = READERS.find(([pattern]) => pattern.test(bytes.text(start, 8))) ?? [];
  return read?.(bytes, start) ?? { tracks: [] };
}

/** How the sound is laid out in a regular file of FLAC, Ogg, ADTS or MP3. */
export function soundLayoutOf(path: string): SoundLayout | undefined {
  using bytes = new Bytes(path);
  return soundLayout(bytes, afterTag(bytes));
}

/** What a regular file's samples are, if GStreamer would open the file and then misread them. */
export function misreadSamples(path: string): string | undefined {
  using bytes = new Bytes(path);
  const head = bytes.text(0, 12);
  if (/^(RIFF|RF64)....WAVE/s.test(head) && wavIntegerBits(bytes) === 64) return "64-bit integers";
  if (head.startsWith("riff") && hasExtensibleFloats(bytes)) return "floats in Wave64";
}

/** Whether a regular file is NUT, which some releases of GStreamer take for another format. */
export function isNut(path: string): boolean {
  using bytes = new Bytes(path);
  return bytes.text(0, 14) === "nut/multimedia";
}
