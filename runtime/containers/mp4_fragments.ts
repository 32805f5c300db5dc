/**
 * Measures a fragmented MP4, whose index lists few of its samples or none.
 * @module
 */
import type { Bytes } from "./bytes.ts";
import { type Box, boxAt, boxesIn, mp4Tracks, runsOf } from "./mp4.ts";

const childrenOf = (bytes: Bytes, parent: Box | undefined, wanted: string) =>
  boxesIn(bytes, parent).filter(({ type }) => type === wanted);

/** The size of the optional fields that a box's flags announce. Each of `bits` has four bytes. */
const sizeOf = (flags: number, ...bits: number[]) => 4 * bits.filter((bit) => flags & bit).length;

/** How long the samples of a `traf` last, where those that do not say last `usual`. */
function ticksIn(bytes: Bytes, traf: Box, header: Box, usual: number): number {
  const own = bytes.uint(header.start, 4);
  const step = own & 0x08 ? bytes.uint(header.start + 8 + sizeOf(own, 1, 1, 2), 4) : usual;
  let ticks = 0;
  for (const { start, end } of childrenOf(bytes, traf, "trun")) {
    const [flags, count] = [bytes.uint(start, 4), bytes.uint(start + 4, 4)];
    const [first, size] = [
      start + 8 + sizeOf(flags, 1, 4),
      sizeOf(flags, 0x100, 0x200, 0x400, 0x800),
    ];
    const limit = Math.min(first + count * size, end, bytes.size);
    if (flags & 0x100) { for (let at = first; at < limit; at += size) ticks += bytes.uint(at, 4); }
    else ticks += count * step;
  }
  return ticks;
}

/** The length of its longest track in milliseconds, or `undefined` if it is not fragmented. */
export function fragmentedLength(bytes: Bytes): number | undefined {
  const defaults = boxAt(bytes, undefined, "moov", "mvex");
  if (!defaults) return undefined;
  const steps = new Map(
    childrenOf(bytes, defaults, "trex")
      .map(({ start }) => [bytes.uint(start + 4, 4), bytes.uint(start + 12, 4)] as const),
  );
  const ticks = new Map<number, number>();
  for (
    const traf of childrenOf(bytes, undefined, "moof").flatMap((moof) =>
      childrenOf(bytes, moof, "traf")
    )
  ) {
    const header = boxAt(bytes, traf, "tfhd");
    if (!header) continue;
    const id = bytes.uint(header.start + 4, 4);
    ticks.set(id, (ticks.get(id) ?? 0) + ticksIn(bytes, traf, header, steps.get(id) ?? 0));
  }
  const lengths = mp4Tracks(bytes).filter(({ kind }) => kind !== "other").map((track) => {
    const { start = 0 } = boxAt(bytes, track.box, "tkhd") ?? {};
    const id = bytes.uint(start + (bytes.at(start) === 1 ? 20 : 12), 4);
    const indexed = runsOf(bytes, track).reduce((sum, { step, count }) => sum + step * count, 0);
    return (indexed + (ticks.get(id) ?? 0)) * 1000 / track.scale;
  });
  return Math.max(0, ...lengths) || undefined;
}
