/**
 * Jumps to a position, where that does no harm.
 * @module
 */
import type { Pipeline } from "../../ffi/mod.ts";
import { PipelineError } from "../diagnostics/errors.ts";
import type { Plan } from "../plan.ts";
import type { Preroll } from "./preroll.ts";

const SEEK_TIMEOUT = 5000;

/** A run, as a seek sees it. */
export interface Seekable {
  readonly plan: Plan;
  readonly preroll: Preroll;
  readonly ending: AbortSignal;
  /** Gives the pipeline, or throws if it has ended. */
  pipeline(): Pipeline;
}

function harmOfSeeking(plan: Plan): string | undefined {
  if (plan.outputs.length > 0) return "a file is being written: that would damage it";
  if (plan.liveSinks.length > 0) return "a live sink is sending: that would break its stream";
  if (plan.elements.some(({ part }) => part)) {
    return "a sequence, a list or a loop is playing: it cannot jump, and would fall out of step";
  }
}

/** Jumps to a position in milliseconds, and resolves when it is there. Seeks take turns. */
export async function seek(run: Seekable, position: number): Promise<void> {
  if (!(position >= 0 && position < Infinity)) {
    throw new RangeError(`Cannot seek to ${position}: give a time from 0 up`);
  }
  const harm = harmOfSeeking(run.plan);
  if (harm) throw new PipelineError(`Cannot seek while ${harm}.`, { kind: "invalid" });
  if (await run.preroll.after(() => run.pipeline().seek(position), SEEK_TIMEOUT, run.ending)) {
    return;
  }
  throw new PipelineError("Cannot seek: the source is live, or cannot jump.", { kind: "other" });
}
