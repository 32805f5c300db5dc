/**
 * Reports how far a pipeline has come.
 * @module
 */
import { delay } from "./delay.ts";

const INTERVAL = 200;

/** How far a pipeline has come. It never goes back, unless the pipeline is sought. */
export interface Progress {
  /** In milliseconds. */
  readonly position: number;
  /** In milliseconds, if the length is known. */
  readonly duration?: number;
  /** From 0 to 1, if the length is known. */
  readonly fraction?: number;
}

/** Gives a function that calls `report` with the progress now. `complete` says that it is whole. */
export function progressReporter(
  run: Record<"position" | "duration", () => Promise<number | undefined>>,
  report: (progress: Progress) => void,
): (complete?: boolean) => Promise<void> {
  let last = 0;
  return async (complete = false) => {
    const [now, duration] = await Promise.all([run.position(), run.duration()]);
    last = Math.min(complete && duration ? duration : now ?? last, duration ?? Infinity);
    report({
      position: last,
      duration,
      fraction: duration ? last / duration : complete ? 1 : undefined,
    });
  };
}

/** Calls `tick` at intervals, one call at a time, until `signal` aborts. */
export async function repeat(tick: () => Promise<void>, signal: AbortSignal): Promise<void> {
  while (!signal.aborted) {
    await tick();
    await delay(INTERVAL, signal);
  }
}
