/**
 * What follows the end of a stream: the pipeline is closed, and its files are checked and put in
 * place.
 * @module
 */
import type { Pipeline } from "../../ffi/mod.ts";
import type { Warnings } from "../diagnostics/warnings.ts";
import type { Outputs } from "../outputs/outputs.ts";
import type { Plan } from "../plan.ts";
import { delay } from "./delay.ts";
import { wakePipes } from "./silence.ts";

/** A built pipeline, with its files made and the warnings so far. */
export interface Prepared {
  readonly plan: Plan;
  readonly pipeline: Pipeline;
  readonly outputs: Outputs;
  readonly warnings: Warnings;
}

/** How a run came to its end. */
export interface Ending {
  readonly wasStopped: boolean;
  /** How many milliseconds to wait for the elements, of which one may be stuck in a read for good. */
  readonly patience: number;
  /** The last word before the files are put in place. If it rejects, they are not. */
  beforeCommit(): Promise<void>;
}

/** Closes the pipeline, or goes on without it after `patience` milliseconds. */
export async function close({ pipeline, outputs }: Prepared, patience: number): Promise<void> {
  const closed = new AbortController();
  if (patience < Infinity) wakePipes(pipeline, closed.signal);
  const closing = pipeline.close().finally(() => outputs.release());
  await Promise.race([closing, delay(patience, closed.signal)]).finally(() => closed.abort());
}

async function count({ plan, pipeline }: Prepared, wasStopped: boolean) {
  if (plan.tallies.length === 0) return () => [];
  return (await import("../verify/mod.ts")).countRun(plan, pipeline, wasStopped);
}

/** Closes a pipeline that has ended well, and gives the names that its files took. */
export async function deliver(run: Prepared, ending: Ending): Promise<string[]> {
  const { outputs, warnings } = run;
  const verdict = await count(run, ending.wasStopped).finally(() => close(run, ending.patience));
  await warnings.told;
  const faults = verdict(outputs.finished());
  for (const fault of faults) await warnings.add(fault);
  await ending.beforeCommit();
  return await outputs.commit({
    isPartial: ending.wasStopped || faults.length > 0,
    warn: (warning) => warnings.add(warning),
  });
}
