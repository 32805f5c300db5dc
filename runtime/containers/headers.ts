/**
 * Formats with no index, of which only a header or the last bytes tell whether they are whole.
 * @module
 */
import type { Bytes } from "./bytes.ts";
import type { Contents, StoredTrack } from "./contents.ts";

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

/** Sound with no index, which is counted in samples or frames. */
function soundOf(samples: number, rate: number): StoredTrack[] {
  const length = samples * 1000 / rate;
  return length > 0 && length < Infinity ? [{ kind: "audio", packets: samples, length }] : [];
}

/** The offset of a WAV file's chunk, if it comes no later than the samples. */
function wavChunk(bytes: Bytes, type: string): number | undefined {
  for (let at = 12, size; at < bytes.size; at += 8 + size + size % 2) {
    size = bytes.view(at + 4, 4).getUint32(0, true);
    if (bytes.text(at, 4) === type) return at;
    if (bytes.text(at, 4) === "data") break;
  }
}

/** The bits in each of a WAV file's samples, if they are integers. */
export function wavIntegerBits(bytes: Bytes): number | undefined {
  const chunk = bytes.view(wavChunk(bytes, "fmt ") ?? bytes.size, 34);
  const format = chunk.getUint16(chunk.getUint16(8, true) === EXTENSIBLE ? 32 : 8, true);
  return format === PCM ? chunk.getUint16(22, true) : undefined;
}

/** WAV and AVI. RF64 is WAV with sizes of 64 bits, in a chunk at its start. */
export function riffContents(bytes: Bytes): Contents {
  const size = (at: number, large: number) =>
    bytes.text(0, 4) === "RF64"
      ? Number(bytes.view(large, 8).getBigUint64(0, true))
      : bytes.view(at, 4).getUint32(0, true);
  const whole = ofSize(bytes, size(4, 20) + 8);
  const data = bytes.text(8, 4) === "WAVE" && wavIntegerBits(bytes) && wavChunk(bytes, "data");
  if (!data) return whole;
  const format = bytes.view(wavChunk(bytes, "fmt ")!, 22);
  const samples = Math.min(size(data + 4, 28), bytes.size - data - 8) / format.getUint16(20, true);
  return { ...whole, tracks: soundOf(Math.floor(samples), format.getUint32(12, true)) };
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
  const [track] = soundOf(bytes.uint(start + 21, 5) % 2 ** 36, bytes.uint(start + 18, 3) >> 4);
  if (!track) return { tracks: [] };
  return { tracks: [{ ...track, filled: track.length }], declared: track.length };
}

/** MP3, from `start`. Only a Xing header knows its frames and bytes; all else is an estimate. */
export function mp3Contents(bytes: Bytes, start: number): Contents {
  const at = start + bytes.text(start, 44).search(/Xing|Info/);
  if (at < start || (bytes.at(at + 7) & 3) !== 3) return { tracks: [] };
  const version = bytes.at(start + 1) >> 3 & 3;
  // MPEG 2 halves both the rate and the samples in a frame, and 2.5 halves the rate again.
  const frameMs = (version === 0 ? 2304_000 : 1152_000) / MPEG_RATES[bytes.at(start + 2) >> 2 & 3];
  const tracks = soundOf(bytes.uint(at + 8, 4), 1000 / frameMs);
  return { ...ofSize(bytes, bytes.uint(at + 12, 4)), tracks, declared: tracks[0]?.length };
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
  // Opus counts its samples at 48 kHz, with some at the start that are not played.
  const samples = bytes.text(28, 8) === "OpusHead" &&
    Number(bytes.view(page + 6, 8).getBigInt64(0, true)) - bytes.view(38, 2).getUint16(0, true);
  return { tracks: soundOf(samples || 0, 48000), fault: isWhole ? undefined : "cut off" };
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
