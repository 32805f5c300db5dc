/**
 * Lets SIGINT and SIGTERM finish the runs that have no `signal` of their own, then exits.
 * @module
 */

/** A run, as a signal sees it. */
export interface Interruptible {
  /** Finishes its outputs. */
  stop(): void;
  /** Gives up on them. */
  abandon(): void;
}

const runs = new Set<Interruptible>();
let exitCode: number | undefined;

function interrupt(code: number): void {
  const again = exitCode !== undefined;
  exitCode ??= code;
  for (const run of runs) again ? run.abandon() : run.stop();
}

const LISTENERS = [["SIGINT", () => interrupt(130)], ["SIGTERM", () => interrupt(143)]] as const;

/** Signals belong to the main thread, and `Deno.exit` in a worker would end only that. */
const IN_WORKER = "WorkerGlobalScope" in globalThis;

/**
 * Runs `work` with signals going to `run`. After a signal it never settles, so that the script
 * goes no further: the process exits once the last such run has ended.
 */
export async function underSignals<T>(run: Interruptible, work: () => Promise<T>): Promise<T> {
  if (IN_WORKER) return await work();
  if (exitCode !== undefined) return await new Promise(() => {});
  if (runs.size === 0) {
    for (const [signal, listener] of LISTENERS) Deno.addSignalListener(signal, listener);
  }
  runs.add(run);
  const working = work();
  const [outcome] = await Promise.allSettled([working]);
  runs.delete(run);
  if (runs.size === 0) {
    for (const [signal, listener] of LISTENERS) Deno.removeSignalListener(signal, listener);
  }
  if (exitCode === undefined) return await working;
  if (outcome.status === "rejected" && outcome.reason?.name !== "AbortError") {
    console.error(outcome.reason?.message ?? outcome.reason);
  }
  if (runs.size === 0) Deno.exit(exitCode);
  return await new Promise(() => {});
}
