/**
 * Reads what a run's `tally` elements have counted.
 * @module
 */
import type { Pipeline } from "../../ffi/mod.ts";
import type { Plan, PlannedTally } from "../plan.ts";

/** What passed one of them. Where nothing could count, it has no frames and no length. */
export interface Tally extends PlannedTally {
  readonly frames: number;
  readonly corrupted: number;
  /** In milliseconds. */
  readonly length: number;
  /** Its stream was not cut short, as far as is known. */
  readonly isWhole: boolean;
}

/** The counts so far. A track that leads nowhere has none. */
export function readTallies({ tallies }: Plan, pipeline: Pipeline): Tally[] {
  return tallies.flatMap((planned) => {
    if (!planned.element) return { ...planned, frames: 0, corrupted: 0, length: 0, isWhole: true };
    using element = pipeline.element(planned.element);
    if (!element) return [];
    const [frames, corrupted, length, whole] = ["frames", "corrupted", "length", "whole"]
      .map((property) => Number(element.get(property)));
    return { ...planned, frames, corrupted, length: length / 1e6, isWhole: whole === 1 };
  });
}

/** A length in milliseconds, as a message gives it. */
export function seconds(length: number): string {
  return `${Number((length / 1000).toFixed(length < 1000 ? 2 : 1))} s`;
}
