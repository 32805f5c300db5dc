/**
 * Reads what a run's `tally` elements have counted.
 * @module
 */
import type { Element, Fields, Pipeline } from "../../ffi/mod.ts";
import type { Plan, PlannedTally } from "../plan.ts";

/** What passed one of them. Where nothing could count, it has no frames and no length. */
export interface Tally extends PlannedTally {
  readonly frames: number;
  readonly corrupted: number;
  /** In milliseconds. */
  readonly length: number;
  /** Its stream was not cut short, as far as is known. */
  readonly isWhole: boolean;
  /** A stock element counted it, so the run had no plugin. */
  readonly isStock?: boolean;
}

/** The length of sound follows from its bytes. That of video is not known. */
function stockCounts(identity: Element) {
  const fields = (identity.get("stats") as Fields).fields as Fields;
  using pad = identity.pad("sink")!;
  const caps = pad.currentCaps() ?? "";
  const [bits, rate, channels] = [
    /format=\(string\)[SUF](?:24_)?(\d+)/,
    /\brate=\(int\)(\d+)/,
    /channels=\(int\)(\d+)/,
  ]
    .map((field) => Number(field.exec(caps)?.[1]));
  const length = 8000 * Number(fields["num-bytes"]) / (bits * rate * channels) || 0;
  return {
    frames: Number(fields["num-buffers"]),
    corrupted: 0,
    length,
    isWhole: true,
    isStock: true,
  };
}

/** The properties of the tallies in parts that have ended, which their sequences have kept. */
function endedTallies({ elements }: Plan, pipeline: Pipeline): Map<string, Fields> {
  const holders = new Set(elements.flatMap(({ part, parent }) => part ? elements[parent!] : []));
  return new Map([...holders].flatMap(({ properties: { name } }) => {
    using holder = name === undefined ? undefined : pipeline.element(String(name));
    const counts = holder?.property("counts") && (holder.get("counts") as Fields).fields;
    return Object.entries(counts ?? {}).map((
      [name, each],
    ) => [name, (each as Fields).fields as Fields]);
  }));
}

/** The counts so far. A track that leads nowhere has none. */
export function readTallies(plan: Plan, pipeline: Pipeline): Tally[] {
  const ended = endedTallies(plan, pipeline);
  return plan.tallies.flatMap((planned) => {
    if (!planned.element) return { ...planned, frames: 0, corrupted: 0, length: 0, isWhole: true };
    using element = pipeline.element(planned.element);
    if (element?.factoryName === "identity") return { ...planned, ...stockCounts(element) };
    const kept = ended.get(planned.element);
    if (!element && !kept) return [];
    const [frames, corrupted, length, whole] = ["frames", "corrupted", "length", "whole"]
      .map((property) => Number(element ? element.get(property) : kept![property]));
    return { ...planned, frames, corrupted, length: length / 1e6, isWhole: whole === 1 };
  });
}

/** A length in milliseconds, as a message gives it. */
export function seconds(length: number): string {
  return `${Number((length / 1000).toFixed(length < 1000 ? 2 : 1))} s`;
}
