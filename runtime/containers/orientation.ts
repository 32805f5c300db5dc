/**
 * Reads how a picture or a video is to be turned for display, for where the plugin cannot.
 * @module
 */
import { Bytes } from "./bytes.ts";
import { matroskaPose } from "./matroska.ts";
import { boxAt, mp4Tracks } from "./mp4.ts";

/** GStreamer's names, by the numbers of EXIF. */
const NAMES = [
  "rotate-0",
  "rotate-0",
  "flip-rotate-0",
  "rotate-180",
  "flip-rotate-180",
  "flip-rotate-270",
  "rotate-90",
  "flip-rotate-90",
  "rotate-270",
];
const [APP1, START_OF_SCAN, ORIENTATION, LONG] = [0xe1, 0xda, 0x0112, 4];

function ofExif(bytes: Bytes, start: number): number {
  if (bytes.text(start, 5) === "Exif\0") start += 6;
  const isLittle = bytes.text(start, 2) === "II";
  const short = (at: number) => bytes.view(at, 2).getUint16(0, isLittle);
  const long = (at: number) => bytes.view(at, 4).getUint32(0, isLittle);
  const directory = start + long(start + 4);
  for (let at = directory + 2, left = short(directory); left > 0; at += 12, left--) {
    if (short(at) === ORIENTATION) return (short(at + 2) === LONG ? long : short)(at + 8);
  }
  return 0;
}

function ofJpeg(bytes: Bytes): number {
  for (let at = 2; bytes.at(at) === 0xff; at += 2 + bytes.uint(at + 2, 2)) {
    const marker = bytes.at(at + 1);
    if (marker === START_OF_SCAN) break;
    if (marker === APP1 && bytes.text(at + 4, 5) === "Exif\0") return ofExif(bytes, at + 4);
  }
  return 0;
}

function ofPng(bytes: Bytes): number {
  for (let at = 8; at < bytes.size; at += 12 + bytes.uint(at, 4)) {
    if (bytes.text(at + 4, 4) === "eXIf") return ofExif(bytes, at + 8);
  }
  return 0;
}

function ofWebp(bytes: Bytes): number {
  for (let at = 12, size; at < bytes.size; at += 8 + size + size % 2) {
    if (bytes.text(at, 4) === "EXIF") return ofExif(bytes, at + 8);
    size = bytes.view(at + 4, 4).getUint32(0, true);
  }
  return 0;
}

function ofMatrix(a: number, b: number, c: number, d: number): number {
  if (Math.abs(a) >= Math.abs(b)) return a >= 0 ? (d >= 0 ? 1 : 4) : (d >= 0 ? 2 : 3);
  return b > 0 ? (c > 0 ? 5 : 6) : (c > 0 ? 8 : 7);
}

/** The track's matrix, and then the movie's. */
function ofMp4(bytes: Bytes): number {
  const track = mp4Tracks(bytes).find(({ kind }) => kind === "video");
  const [own, all] = [
    track && boxAt(bytes, track.box, "tkhd"),
    boxAt(bytes, undefined, "moov", "mvhd"),
  ];
  if (!own || !all) return 0;
  const read = (start: number, offset: number) =>
    [0, 4, 12, 16].map((at) => bytes.uint(start + offset + 12 * bytes.at(start) + at, 4) | 0);
  const [[a, b, c, d], [e, f, g, h]] = [read(own.start, 40), read(all.start, 36)];
  return ofMatrix(a * e + b * g, a * f + b * h, c * e + d * g, c * f + d * h);
}

/** The picture is mirrored by a yaw of half a turn, and then rolled anticlockwise. */
function ofMatroska(bytes: Bytes): number {
  const { yaw, roll } = matroskaPose(bytes);
  const mirror = Math.abs(yaw) === 180 ? -1 : 1;
  const [cos, sin] = [Math.cos(roll * Math.PI / 180), Math.sin(roll * Math.PI / 180)];
  return ofMatrix(mirror * cos, -mirror * sin, sin, cos);
}

const READERS: readonly (readonly [RegExp, (bytes: Bytes) => number])[] = [
  [/^\xff\xd8/, ofJpeg],
  [/^\x89PNG/, ofPng],
  [/^RIFF....WEBP/s, ofWebp],
  [/^....(ftyp|moov|mdat|wide|free)/s, ofMp4],
  [/^.E\xdf\xa3/s, ofMatroska],
];

/** The orientation of a regular file as GStreamer names it, such as `flip-rotate-90`. */
export function orientationOf(path: string): string {
  using bytes = new Bytes(path);
  const [, read] = READERS.find(([pattern]) => pattern.test(bytes.text(0, 12))) ?? [];
  return NAMES[read?.(bytes) ?? 0] ?? NAMES[0];
}
