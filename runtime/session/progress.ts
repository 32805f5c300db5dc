/**
 * Reports how far a pipeline has come.
 * @module
 */
import type { Session } from "./session.ts";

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
  session: Pick<Session, "position" | "duration">,
  report: (progress: Progress) => void,
): (complete?: boolean) => Promise<void> {
  let last = 0;
  return async (complete = false) => {
    const [now, duration] = await Promise.all([session.position(), session.duration()]);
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

/** Resolves after that many milliseconds, or as soon as `signal` aborts. */
export function delay(milliseconds: number, signal: AbortSignal): Promise<void> {
  return new Promise((resolve) => {
    if (signal.aborted) return resolve();
    const timer = setTimeout(finish, Math.min(milliseconds, 2 ** 31 - 1));
    signal.addEventListener("abort", finish);
    function finish(): void {
      clearTimeout(timer);
      signal.removeEventListener("abort", finish);
      resolve();
    }
  });
}
