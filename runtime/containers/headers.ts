/**
 * Formats with no index, of which only a header or the last bytes tell whether they are whole.
 * @module
 */
import type { Bytes } from "./bytes.ts";
import type { Contents } from "./contents.ts";

/** Programs that write to a pipe cannot go back, and leave a size this large or larger. */
const UNKNOWN_SIZE = 0x7f00_0000;
const LONGEST_OGG_PAGE = 65_307;
const END_OF_STREAM = 0x04;
const [PCM, FLOAT, EXTENSIBLE] = [1, 3, 0xfffe];
const MPEG_RATES = [44100, 48000, 32000];

function ofSize(bytes: Bytes, size: number): Contents {
  // A last byte of padding is often counted and not written, and the header itself counted twice.
  const isCut = size < UNKNOWN_SIZE && size > bytes.size + 8;
  return isCut ? { tracks: [], fault: "cut off", shortfall: size / bytes.size } : { tracks: [] };
}

/** WAV and AVI. */
export function riffContents(bytes: Bytes): Contents {
  return ofSize(bytes, bytes.view(4, 4).getUint32(0, true) + 8);
}

/** The bits in each of a WAV file's samples, if they are integers. */
export function wavIntegerBits(bytes: Bytes): number | undefined {
  for (let at = 12, size; at < bytes.size; at += 8 + size + size % 2) {
    const chunk = bytes.view(at, 34);
    size = chunk.getUint32(4, true);
    if (bytes.text(at, 4) === "data") break;
    if (bytes.text(at, 4) !== "fmt ") continue;
    const format = chunk.getUint16(chunk.getUint16(8, true) === EXTENSIBLE ? 32 : 8, true);
    return format === PCM ? chunk.getUint16(22, true) : undefined;
  }
}

/** Whether Wave64 says only in the extension of its format that it has floats, where libsndfile does not look. */
export function hasExtensibleFloats(bytes: Bytes): boolean {
  const format = bytes.view(64, 26);
  return bytes.text(40, 4) === "fmt " && format.getUint16(0, true) === EXTENSIBLE &&
    format.getUint16(24, true) === FLOAT;
}

/** AIFF and big-endian WAV. */
export function aiffContents(bytes: Bytes): Contents {
  return ofSize(bytes, bytes.uint(4, 4) + 8);
}

/** CAF. Its chunks follow a header of 8 bytes, and each has a type and a size of 64 bits. */
export function cafContents(bytes: Bytes): Contents {
  let end = 8;
  while (end + 12 <= bytes.size) end += 12 + bytes.uint(end + 4, 8);
  return ofSize(bytes, end);
}

/** FLAC, from `start`. It gives the count of its samples, or 0. */
export function flacContents(bytes: Bytes, start: number): Contents {
  const rate = bytes.uint(start + 18, 3) >> 4;
  const length = bytes.uint(start + 21, 5) % 2 ** 36 * 1000 / rate;
  if (!(length > 0 && length < Infinity)) return { tracks: [] };
  return { tracks: [{ kind: "audio", packets: 0, length, filled: length }], declared: length };
}

/** MP3, from `start`. Only a Xing header knows its frames and bytes; all else is an estimate. */
export function mp3Contents(bytes: Bytes, start: number): Contents {
  const at = start + bytes.text(start, 44).search(/Xing|Info/);
  if (at < start || (bytes.at(at + 7) & 3) !== 3) return { tracks: [] };
  const version = bytes.at(start + 1) >> 3 & 3;
  // MPEG 2 halves both the rate and the samples in a frame, and 2.5 halves the rate again.
  const frameMs = (version === 0 ? 2304_000 : 1152_000) / MPEG_RATES[bytes.at(start + 2) >> 2 & 3];
  return {
    ...ofSize(bytes, bytes.uint(at + 12, 4)),
    declared: bytes.uint(at + 8, 4) * frameMs || undefined,
  };
}

/** Ogg. It declares no length, but its last page says that it is the last. */
export function oggContents(bytes: Bytes): Contents {
  const earliest = Math.max(0, bytes.size - LONGEST_OGG_PAGE);
  const tail = bytes.view(earliest, bytes.size - earliest);
  const at = new TextDecoder("latin1").decode(tail).lastIndexOf("OggS\0");
  if (at < 0) return { tracks: [] };
  const [page, segments] = [earliest + at, bytes.at(earliest + at + 26)];
  let end = page + 27 + segments;
  for (let index = 0; index < segments; index++) end += bytes.at(page + 27 + index);
  const isWhole = end <= bytes.size && bytes.at(page + 5) & END_OF_STREAM;
  return { tracks: [], fault: isWhole ? undefined : "cut off" };
}

/** FLV. Each tag is followed by its size, so a whole file ends in that of its last. */
export function flvContents(bytes: Bytes): Contents {
  const size = bytes.uint(bytes.size - 4, 4);
  const tag = bytes.size - 4 - size;
  return {
    tracks: [],
    fault: tag > 0 && bytes.uint(tag + 1, 3) + 11 === size ? undefined : "cut off",
  };
}
