/**
 * Tells whether a file of sound with no index is one stream in one format. Such files can be joined
 * end to end, and nothing at their start says so.
 * @module
 */
import type { Bytes } from "./bytes.ts";

/**
 * `even` is one stream in one format, and the others say how it is known not to be. `uneven` also
 * stands for whatever could not be followed to the end.
 */
export type SoundLayout = "even" | "uneven" | "chained Ogg" | "mixed FLAC";

const ID3V1_SIZE = 128;
const MP3_RATES = [44100, 48000, 32000];
const MPEG1_KBITS = [0, 32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320];
const MPEG2_KBITS = [0, 8, 16, 24, 32, 40, 48, 56, 64, 80, 96, 112, 128, 144, 160];
const BEGINS_STREAM = 0x02;
const CHUNK = 1 << 20;

/** The size of the frame at an offset, and those bits of its header that must not change. */
type FrameReader = (bytes: Bytes, at: number) => { size: number; format: number };

const adtsFrame: FrameReader = (bytes, at) => ({
  size: bytes.uint(at + 3, 3) >> 5 & 0x1fff,
  format: bytes.uint(at, 4) & 0xfff6_fdc0,
});

const mp3Frame: FrameReader = (bytes, at) => {
  const header = bytes.uint(at, 4);
  const [version, isMono] = [header >> 19 & 3, (header >> 6 & 3) === 3];
  const kbits = (version === 3 ? MPEG1_KBITS : MPEG2_KBITS)[header >> 12 & 15];
  // MPEG 2 halves both the rate and the samples in a frame, and 2.5 halves the rate again.
  const size = (version === 0 ? 288_000 : 144_000) * kbits / MP3_RATES[header >> 10 & 3];
  return { size: Math.floor(size) + (header >> 9 & 1), format: header & 0xfffe_0c00 | +isMono };
};

/** Whether frames of one format lead from `start` to the end, or to the tags there. */
function hasEvenFrames(bytes: Bytes, start: number, read: FrameReader): boolean {
  const first = read(bytes, start).format;
  let at = start;
  while (at < bytes.size) {
    const { size, format } = read(bytes, at);
    if (format !== first || !(size > 6)) break;
    at += size;
  }
  const apeSize = bytes.text(at, 8) === "APETAGEX" &&
    bytes.view(at + 12, 4).getUint32(0, true) + 32;
  return bytes.size - at <= ID3V1_SIZE + (apeSize || 0);
}

/** Ogg, in which a later part starts with a page that says that it is the first of a stream. */
function isEvenOgg(bytes: Bytes, start: number): boolean {
  for (let page = start, hasBegun = false; page + 27 <= bytes.size;) {
    if (bytes.text(page, 4) !== "OggS") return bytes.size - page <= ID3V1_SIZE;
    if (!(bytes.at(page + 5) & BEGINS_STREAM)) hasBegun = true;
    else if (hasBegun) return false;
    const [table, segments] = [page + 27, bytes.at(page + 26)];
    page = table + segments;
    for (let index = 0; index < segments; index++) page += bytes.at(table + index);
  }
  return true;
}

/** Where each further file starts in FLAC. Its frames do not give their sizes, so it is searched. */
function* laterFlacs(bytes: Bytes, start: number): Generator<number> {
  for (let offset = start + 1; offset < bytes.size; offset += CHUNK) {
    const chunk = new Uint8Array(bytes.view(offset, CHUNK + 1).buffer);
    for (let at = -1; (at = chunk.indexOf(0x66, at + 1)) >= 0;) {
      // "fLaC", and then a block of 34 bytes.
      const isHeader = chunk[at + 1] === 0x4c && bytes.text(offset + at, 4) === "fLaC" &&
        bytes.uint(offset + at + 5, 3) === 34;
      if (isHeader) yield offset + at;
    }
  }
}

function flacLayout(bytes: Bytes, start: number): SoundLayout {
  const format = (at: number) => bytes.uint(at + 18, 4) >>> 4;
  const later = [...laterFlacs(bytes, start)];
  if (later.some((at) => format(at) !== format(start))) return "mixed FLAC";
  // With no count of its samples, the length of its last frame is not known.
  return later.length === 0 && bytes.uint(start + 21, 5) % 2 ** 36 > 0 ? "even" : "uneven";
}

/** The layout of the sound from `start`, if it is FLAC, Ogg, ADTS or MP3. */
export function soundLayout(bytes: Bytes, start: number): SoundLayout | undefined {
  const head = bytes.text(start, 4);
  if (head === "fLaC") return flacLayout(bytes, start);
  if (head === "OggS") return isEvenOgg(bytes, start) ? "even" : "chained Ogg";
  const read = /^\xff[\xf0\xf1\xf8\xf9]/.test(head)
    ? adtsFrame
    : /^\xff[\xe2\xe3\xf2\xf3\xfa\xfb]/.test(head) && mp3Frame;
  if (read) return hasEvenFrames(bytes, start, read) ? "even" : "uneven";
}
