/**
 * A run's check of itself: its files against what went into them, and its inputs against their
 * own structure.
 * @module
 */
import type { Pipeline } from "../../ffi/mod.ts";
import type { Warning } from "../diagnostics/warnings.ts";
import type { Plan } from "../plan.ts";
import { inputFaults } from "./inputs.ts";
import { unevenEnd, verifyOutput } from "./outputs.ts";
import { readTallies } from "./tallies.ts";

/** Throws if one of these closed files lacks something, and else gives what to warn of. */
export type Verdict = (files: readonly { path: string; written: string }[]) => Warning[];

/** Reads the counts of an ended pipeline. One that was stopped has not read its inputs to the end. */
export function countRun(plan: Plan, pipeline: Pipeline, wasStopped: boolean): Verdict {
  const tallies = readTallies(plan, pipeline);
  return (files) => {
    const faults = wasStopped ? [] : inputFaults(tallies);
    for (const { path, written } of files) {
      verifyOutput(path, written, tallies, wasStopped, faults[0]?.message);
    }
    return wasStopped
      ? files.flatMap(({ path, written }) => unevenEnd(path, written, tallies))
      : faults;
  };
}
