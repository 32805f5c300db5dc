/**
 * Reads the index of an MP4, MOV or M4A file.
 * @module
 */
import type { Bytes } from "./bytes.ts";
import type { Contents, StoredTrack } from "./contents.ts";

/** A box, by the offsets of what it holds. */
export interface Box {
  readonly type: string;
  readonly start: number;
  readonly end: number;
}

/** A stretch of a track that is shown. Times are in the track's own scale. */
export interface Edit {
  /** Where it starts in the samples' time, or -1 for a pause. */
  readonly start: number;
  readonly length: number;
}

/** One track of the index. */
export interface Mp4Track {
  readonly kind: StoredTrack["kind"];
  /** Its `trak` box. */
  readonly box: Box;
  /** Units of time in a second. */
  readonly scale: number;
  readonly edits: readonly Edit[];
}

const KINDS: Readonly<Record<string, StoredTrack["kind"]>> = { vide: "video", soun: "audio" };

/** The boxes in a box, or in the file. The last may end past its parent, if that is cut off. */
export function* boxesIn(bytes: Bytes, parent?: Box): Generator<Box> {
  const limit = Math.min(parent?.end ?? Infinity, bytes.size);
  for (let at = parent?.start ?? 0; at + 8 <= limit;) {
    const [short, type] = [bytes.uint(at, 4), bytes.text(at + 4, 4)];
    const [header, size] = short === 1 ? [16, bytes.uint(at + 8, 8)] : [8, short || limit - at];
    if (size < header) return;
    yield { type, start: at + header, end: at += size };
  }
}

/** The first box on a path of types, such as `mdia`, `minf`, `stbl`. */
export function boxAt(bytes: Bytes, parent: Box | undefined, ...path: string[]): Box | undefined {
  for (const type of path) {
    parent = boxesIn(bytes, parent).find((box) => box.type === type);
    if (!parent) break;
  }
  return parent;
}

/** The offsets of the entries of a table, which follow its version and their count. */
function* entriesIn(bytes: Bytes, box: Box | undefined, size: number): Generator<number> {
  if (!box) return;
  const first = box.start + 8;
  const end = Math.min(first + bytes.uint(box.start + 4, 4) * size, box.end, bytes.size);
  for (let at = first; at + size <= end; at += size) yield at;
}

/** The time scale in an `mvhd` or `mdhd` box. */
function scaleIn(bytes: Bytes, box: Box | undefined): number {
  return box && bytes.uint(box.start + (bytes.at(box.start) === 1 ? 20 : 12), 4) || 1;
}

/** The tracks of the index, or none if the file has no index. */
export function mp4Tracks(bytes: Bytes): Mp4Track[] {
  const movie = boxAt(bytes, undefined, "moov");
  if (!movie) return [];
  const movieScale = scaleIn(bytes, boxAt(bytes, movie, "mvhd"));
  return [...boxesIn(bytes, movie)].filter(({ type }) => type === "trak").map((box) => {
    const handler = boxAt(bytes, box, "mdia", "hdlr");
    const scale = scaleIn(bytes, boxAt(bytes, box, "mdia", "mdhd"));
    const list = boxAt(bytes, box, "edts", "elst");
    const width = list && bytes.at(list.start) === 1 ? 8 : 4;
    const edits = [...entriesIn(bytes, list, 2 * width + 4)].map((at) => ({
      start: bytes.at(at + width) >= 0x80 ? -1 : bytes.uint(at + width, width),
      length: bytes.uint(at, width) * scale / movieScale,
    }));
    return {
      kind: KINDS[handler ? bytes.text(handler.start + 8, 4) : ""] ?? "other",
      box,
      scale,
      edits,
    };
  });
}

/** Samples that follow each other evenly: when the first is shown, and how far apart they are. */
export interface Run {
  readonly time: number;
  readonly step: number;
  readonly count: number;
}

/** The samples of a track, in the order of their decoding. Those of fragments are not included. */
export function* runsOf(bytes: Bytes, { box }: Mp4Track): Generator<Run> {
  const table = boxAt(bytes, box, "mdia", "minf", "stbl");
  const pairs = (type: string) =>
    [...entriesIn(bytes, table && boxAt(bytes, table, type), 8)]
      .map((at) => [bytes.uint(at, 4), bytes.uint(at + 4, 4) | 0]);
  const delays = pairs("ctts").values();
  let [time, delayed, delay] = [0, 0, 0];
  for (const [total, step] of pairs("stts")) {
    for (let left = total; left > 0;) {
      while (delayed === 0) [delayed, delay] = delays.next().value ?? [Infinity, 0];
      const count = Math.min(left, delayed);
      yield { time: time + delay, step: step >>> 0, count };
      [time, left, delayed] = [time + count * (step >>> 0), left - count, delayed - count];
    }
  }
}

/** What the edit list leaves of a track. An edit with no length reaches to the end. */
function shown(bytes: Bytes, track: Mp4Track): StoredTrack {
  const edits = track.edits.filter(({ start }) => start >= 0);
  const runs = [...runsOf(bytes, track)];
  const last = runs.reduce((end, { time, step, count }) => Math.max(end, time + count * step), 0);
  let [packets, leading, length] = [0, 0, 0];
  for (const edit of edits.length > 0 ? edits : [{ start: runs[0]?.time ?? 0, length: 0 }]) {
    const end = edit.length ? edit.start + edit.length : Infinity;
    for (const { time, step, count } of runs) {
      const before = (limit: number) =>
        Math.min(Math.max(Math.ceil((limit - time) / step) || 0, 0), count);
      packets += before(end) - before(edit.start);
      leading += Math.max(0, before(Math.min(end, runs[0].time)) - before(edit.start));
    }
    length += Math.max(0, Math.min(end, last) - edit.start);
  }
  // A gap is stored as one packet that lasts longer than the usual ones.
  const usual = runs.reduce((most, run) => run.count > most.count ? run : most, {
    step: 0,
    count: 0,
  });
  const [whole, filled] = [length, Math.min(length, packets * usual.step)].map((time) =>
    time * 1000 / track.scale
  );
  return { kind: track.kind, packets, leading, length: whole, filled };
}

/** What an MP4 holds. The tracks of a fragmented one are not known. */
export function mp4Contents(bytes: Bytes): Contents {
  const isFragmented = boxAt(bytes, undefined, "moov", "mvex") !== undefined;
  const tracks = isFragmented ? [] : mp4Tracks(bytes).map((track) => shown(bytes, track));
  // Cameras put other data after the last box, which is no box that is cut off.
  const isCut = boxesIn(bytes).some(({ type, end }) =>
    /^m(dat|oof)$/.test(type) && end > bytes.size
  );
  const lengths = tracks.filter(({ kind }) => kind !== "other").map(({ length }) => length);
  return {
    tracks,
    fault: isCut ? "cut off" : undefined,
    declared: Math.max(0, ...lengths) || undefined,
  };
}
