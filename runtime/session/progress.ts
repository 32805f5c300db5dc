/**
 * Reports how far a pipeline has come.
 * @module
 */
import { tell } from "../diagnostics/terminal.ts";
import { delay } from "./delay.ts";

const INTERVAL = 200;
/** How long the end waits for a listener, which may itself be waiting for the end that it asked for. */
const PATIENCE = { plain: 10_000, stopped: 500 };

/** How far a pipeline has come. It never goes back, unless the pipeline is sought. */
export interface Progress {
  /** How far it has played, in milliseconds. */
  readonly position: number;
  /** The whole length in milliseconds, if that is known. */
  readonly duration?: number;
  /** The part that is done, from 0 to 1, if the length is known. */
  readonly fraction?: number;
  /** The files that are being written now, in a run whose `sink.file` has a `segment`. */
  readonly recording?: readonly string[];
}

/** What a reporter asks of a run. */
interface Reported extends Record<"position" | "duration", () => Promise<number | undefined>> {
  recording(): readonly string[] | undefined;
  fail(error: unknown): void;
}

/** Tells a listener of a run's progress. A listener's promise holds up no report, but may fail the run. */
export class Reporter {
  readonly #run: Reported;
  readonly #listener: (progress: Progress) => unknown;
  readonly #pending = new Set<Promise<void>>();
  #failure?: { error: unknown };
  #isClosed = false;
  #last = 0;

  constructor(run: Reported, listener: (progress: Progress) => unknown) {
    this.#run = run;
    this.#listener = listener;
  }

  /** Reports the progress now. `complete` says that it is whole. */
  async report(complete = false): Promise<void> {
    const [now, duration] = await Promise.all([this.#run.position(), this.#run.duration()]);
    const position = this.#last = Math.min(
      complete && duration ? duration : now ?? this.#last,
      duration ?? Infinity,
    );
    const fraction = duration ? position / duration : complete ? 1 : undefined;
    const recording = this.#run.recording();
    const progress = { position, duration, fraction, ...recording && { recording } };
    const settled = tell(this.#listener, progress).catch((error) => {
      if (this.#isClosed) throw error;
      this.#failure ??= { error };
      this.#run.fail(error);
    }).finally(() => this.#pending.delete(settled));
    this.#pending.add(settled);
  }

  /** Waits for the listener's promises, and rejects if one has. A later rejection is unhandled. */
  async close(stopping: AbortSignal): Promise<void> {
    const waited = new AbortController();
    Promise.all(this.#pending).catch(() => {}).then(() => waited.abort());
    await delay(PATIENCE.plain, AbortSignal.any([waited.signal, stopping]));
    await delay(PATIENCE.stopped, waited.signal);
    this.#isClosed = true;
    if (this.#failure) throw this.#failure.error;
  }
}

/** Calls `tick` at intervals, one call at a time, until `signal` aborts. */
export async function repeat(
  tick: () => unknown,
  signal: AbortSignal,
  interval = INTERVAL,
): Promise<void> {
  while (!signal.aborted) {
    await tick();
    await delay(interval, signal);
  }
}
