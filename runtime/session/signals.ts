/**
 * Lets SIGINT, SIGTERM and SIGHUP finish the runs that have no `signal` of their own, then exits.
 * @module
 */
import { ignoredHangUp } from "../../ffi/core/process.ts";
import { noteLostTerminal } from "../diagnostics/terminal.ts";

/** A run, as a signal sees it. */
export interface Interruptible {
  /** Finishes its outputs. */
  stop(): void;
  /** Gives up on them. */
  abandon(): void;
}

const runs = new Set<Interruptible>();
let exitCode: number | undefined;
let wasInterrupted = false;

/** A closing terminal may send SIGHUP twice, or beside SIGTERM, so that never counts as a second signal. */
function interrupt(code: number, isHangUp = false): void {
  const [isFirst, again] = [exitCode === undefined, wasInterrupted && !isHangUp];
  if (isHangUp) noteLostTerminal();
  exitCode ??= code;
  wasInterrupted ||= !isHangUp;
  for (const run of runs) {
    if (isFirst) run.stop();
    else if (again) run.abandon();
  }
}

const LISTENERS = [
  ["SIGINT", () => interrupt(130)],
  ["SIGTERM", () => interrupt(143)],
  ["SIGHUP", () => interrupt(129, true)],
] as const;

/** With its first listener for any signal, Deno stops ignoring SIGHUP, which would undo `nohup`. */
function listen(): void {
  const mayAsk = Deno.permissions.querySync({ name: "ffi" }).state === "granted";
  const ignoreAgain = mayAsk ? ignoredHangUp() : undefined;
  for (const [signal, listener] of LISTENERS) Deno.addSignalListener(signal, listener);
  ignoreAgain?.();
}

/** Signals belong to the main thread, and `Deno.exit` in a worker would end only that. */
const IN_WORKER = "WorkerGlobalScope" in globalThis;

/**
 * Runs `work` with signals going to `run`. After a signal it never settles, so that the script
 * goes no further: the process exits once the last such run has ended.
 */
export async function underSignals<T>(run: Interruptible, work: () => Promise<T>): Promise<T> {
  if (IN_WORKER) return await work();
  if (exitCode !== undefined) return await new Promise(() => {});
  if (runs.size === 0) listen();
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
