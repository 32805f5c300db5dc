/**
 * Walks the blocks of a Matroska or WebM file.
 * @module
 */
import type { Bytes } from "./bytes.ts";
import type { Contents, StoredTrack } from "./contents.ts";

const ID = {
  segment: 0x18538067,
  info: 0x1549a966,
  timestampScale: 0x2ad7b1,
  duration: 0x4489,
  tracks: 0x1654ae6b,
  trackEntry: 0xae,
  trackNumber: 0xd7,
  trackType: 0x83,
  codec: 0x86,
  video: 0xe0,
  alphaMode: 0x53c0,
  projection: 0x7670,
  yaw: 0x7673,
  roll: 0x7675,
  cluster: 0x1f43b675,
  timestamp: 0xe7,
  blockGroup: 0xa0,
  block: 0xa1,
  additions: 0x75a1,
  simpleBlock: 0xa3,
};
/** The elements that are looked into. Their children simply follow their headers. */
const ENTERED = [
  ID.segment,
  ID.info,
  ID.tracks,
  ID.trackEntry,
  ID.video,
  ID.cluster,
  ID.blockGroup,
];
const KINDS: Readonly<Record<number, StoredTrack["kind"]>> = { 1: "video", 2: "audio" };
const LACED = 0x06;
/** In the first byte of a VP8 frame. One without it is only for others to refer to. */
const SHOWN = 0x10;

interface Walked {
  number?: number;
  kind: StoredTrack["kind"];
  isVp8?: boolean;
  packets: number;
  leading: number;
  /** The time of the first block stored. */
  start?: number;
  first: number;
  last: number;
}

/** The width of a number that states it in its leading zeros, or 0 if it is wider than `most`. */
function widthAt(bytes: Bytes, at: number, most: number): number {
  const width = Math.clz32(bytes.at(at)) - 23;
  return width <= most ? width : 0;
}

/** Such a number without its mark, or `Infinity` for all ones, which stands for an unknown size. */
function sizeAt(bytes: Bytes, at: number, width: number): number {
  const rest = 256 ** (width - 1);
  const value = (bytes.at(at) & 0xff >> width) * rest + bytes.uint(at + 1, width - 1);
  return value >= 2 ** (7 * width) - 1 ? Infinity : value;
}

function floatAt(bytes: Bytes, start: number, size: number): number {
  const value = bytes.view(start, 8);
  return size === 4 ? value.getFloat32(0) : size === 8 ? value.getFloat64(0) : 0;
}

/** The angles in degrees by which the first video that has any is to be turned. */
export function matroskaPose(bytes: Bytes): { yaw: number; roll: number } {
  const path = [ID.segment, ID.tracks, ID.trackEntry, ID.video, ID.projection];
  const pose = { yaw: 0, roll: 0 };
  for (let at = 0; at < bytes.size;) {
    const idWidth = widthAt(bytes, at, 4);
    const sizeWidth = idWidth && widthAt(bytes, at + idWidth, 8);
    const [id, start] = [bytes.uint(at, idWidth), at + idWidth + sizeWidth];
    if (!sizeWidth || id === ID.cluster) break;
    const size = sizeAt(bytes, at + idWidth, sizeWidth);
    if (id === ID.yaw) pose.yaw ||= floatAt(bytes, start, size);
    if (id === ID.roll) pose.roll ||= floatAt(bytes, start, size);
    at = path.includes(id) ? start : start + size;
  }
  return pose;
}

/** What a Matroska file holds. A track's length ends where its last block starts. */
export function matroskaContents(bytes: Bytes): Contents {
  return walk(bytes, true);
}

/** The length in milliseconds of a file that declares none, as a browser's recording does not. */
export function undeclaredLength(bytes: Bytes): number | undefined {
  const { declared, tracks } = walk(bytes, false);
  const lengths = tracks.filter(({ kind, packets }) => kind !== "other" && packets > 1)
    .map(({ length, packets }) => length * packets / (packets - 1));
  return declared ? undefined : Math.max(0, ...lengths) || undefined;
}

function walk(bytes: Bytes, passesLength: boolean): Contents {
  const tracks: Walked[] = [];
  let [scale, duration, clusterTime, limit] = [1, 0, 0, bytes.size];
  let fault: Contents["fault"];
  let [declaresAlpha, hasAlpha] = [false, false];

  function readBlock(start: number): void {
    const width = widthAt(bytes, start, 8);
    const number = sizeAt(bytes, start, width);
    const track = tracks.find((each) => each.number === number);
    if (!track || (track.isVp8 && !(bytes.at(start + width + 3) & SHOWN))) return;
    const time = clusterTime + (bytes.uint(start + width, 2) << 16 >> 16);
    track.packets += bytes.at(start + width + 2) & LACED ? bytes.at(start + width + 3) + 1 : 1;
    if (time < (track.start ??= time)) track.leading++;
    [track.first, track.last] = [Math.min(track.first, time), Math.max(track.last, time)];
  }

  for (let at = 0; at < limit && (passesLength || !duration);) {
    const idWidth = widthAt(bytes, at, 4);
    const sizeWidth = idWidth && widthAt(bytes, at + idWidth, 8);
    const [id, start] = [bytes.uint(at, idWidth), at + idWidth + sizeWidth];
    const size = sizeAt(bytes, at + idWidth, sizeWidth);
    const isEntered = ENTERED.includes(id);
    if (!sizeWidth || (!isEntered && start + size > limit)) {
      const isAtEnd = limit === bytes.size &&
        (start >= limit || id === ID.simpleBlock || id === ID.block);
      fault ??= isAtEnd ? "cut off" : "damaged";
      break;
    }
    const entry = tracks.at(-1);
    if (id === ID.segment && size < Infinity) {
      if (start + size > limit) fault = "cut off";
      else limit = start + size;
    } else if (id === ID.timestampScale) scale = bytes.uint(start, Math.min(size, 8)) / 1e6;
    else if (id === ID.duration) duration = floatAt(bytes, start, size);
    else if (id === ID.trackEntry) {
      tracks.push({ kind: "other", packets: 0, leading: 0, first: Infinity, last: -Infinity });
    } else if (id === ID.trackNumber && entry) {
      entry.number ??= bytes.uint(start, Math.min(size, 8));
    } else if (id === ID.trackType && entry) {
      entry.kind = KINDS[bytes.at(start + size - 1)] ?? "other";
    } else if (id === ID.codec && entry) entry.isVp8 = bytes.text(start, 5) === "V_VP8";
    else if (id === ID.alphaMode) declaresAlpha ||= bytes.at(start + size - 1) === 1;
    else if (id === ID.additions) hasAlpha = declaresAlpha;
    else if (id === ID.timestamp) clusterTime = bytes.uint(start, Math.min(size, 8));
    else if (id === ID.simpleBlock || id === ID.block) readBlock(start);
    at = isEntered ? start : start + size;
  }
  return {
    tracks: tracks.map(({ kind, packets, leading, first, last }) => ({
      kind,
      packets,
      leading,
      length: packets && (last - first) * scale,
    })),
    fault,
    hasAlpha,
    declared: duration * scale || undefined,
  };
}
