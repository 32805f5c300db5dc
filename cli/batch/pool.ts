/**
 * Checks and makes rows in child processes, so that one which hangs or crashes costs no other.
 * @module
 */
import { dirname } from "node:path";
import type { Template } from "../../dsl/file/template.ts";
import { PipelineError } from "../../runtime/diagnostics/errors.ts";
import { claimFolder } from "../../runtime/outputs/claim.ts";
import { targetOf } from "../../runtime/outputs/files.ts";
import { requireGStreamer } from "../common/gstreamer.ts";
import type { Briefing } from "./channel.ts";
import type { Values } from "./check.ts";
import { failed, type RowError, rowErrorOf, type RowResult } from "./result.ts";
import { Runner } from "./runner.ts";
import type { Verdict } from "./verdict.ts";

/** In milliseconds: almost 25 days. */
const LONGEST_TIMER = 2 ** 31 - 1;

/** How rows are run. */
export interface RowOptions {
  /** A warning fails its row. */
  readonly strict: boolean;
  /** A row is made even if it is done. */
  readonly force?: boolean;
  /** How many milliseconds a row may take. */
  readonly timeout?: number;
}

/** Removes what killed runs have left beside these outputs. */
function sweep(outputs: readonly string[]): void {
  for (const folder of new Set(outputs.map((path) => dirname(targetOf(path))))) {
    claimFolder(folder, crypto.randomUUID().slice(0, 13))?.[Symbol.dispose]();
  }
}

/**
 * Has a child for each piece of work that goes on at one time, and keeps it for the next. How many
 * those are is up to the caller.
 */
export class Pool implements AsyncDisposable {
  readonly #options: RowOptions;
  readonly #briefing: Briefing;
  readonly #idle: Runner[] = [];
  readonly #working = new Set<Promise<unknown>>();
  readonly #closing = new AbortController();

  constructor({ source: { name, text }, folder, given }: Template, options: RowOptions) {
    requireGStreamer();
    this.#options = options;
    this.#briefing = { name, text, folder, given: [...given], strict: options.strict };
  }

  async #take(): Promise<Runner> {
    const runner = this.#idle.pop();
    if (!runner) return await Runner.start(this.#briefing);
    return runner.isAlive ? runner : await runner.kill().then(() => this.#take());
  }

  /** Work is given up by killing its child: a stop in good order would finish half a file. */
  #lend<T>(signal: AbortSignal | undefined, work: (runner: Runner) => Promise<T>): Promise<T> {
    const stops = [this.#closing.signal, ...signal ? [signal] : []];
    const working = this.#take().then(async (runner) => {
      const kill = () => runner.kill();
      for (const stop of stops) stop.aborted ? kill() : stop.addEventListener("abort", kill);
      try {
        return await work(runner);
      } finally {
        for (const stop of stops) stop.removeEventListener("abort", kill);
        this.#idle.push(runner);
      }
    }).finally(() => this.#working.delete(working));
    this.#working.add(working);
    return working;
  }

  /** Why a child has given no answer. Throws instead if its work was stopped. */
  async #lost(runner: Runner, task: string, signal?: AbortSignal): Promise<RowError> {
    const ending = await runner.kill();
    signal?.throwIfAborted();
    this.#closing.signal.throwIfAborted();
    return { kind: "crash", message: `The process that ${task} ${ending}.` };
  }

  /** Checks some rows. */
  check(rows: readonly Values[], signal?: AbortSignal): Promise<readonly Verdict[]> {
    return this.#lend(signal, async (runner) => {
      const answer = await runner.ask({ check: rows.map((values) => [...values]) });
      if (answer) return answer.verdicts!;
      const { message } = await this.#lost(runner, "checked the rows", signal);
      throw new PipelineError(message, { kind: "other" });
    });
  }

  async #make(runner: Runner, values: Values, signal?: AbortSignal): Promise<RowResult> {
    const { timeout = LONGEST_TIMER, force = false } = this.#options;
    const { result: early, outputs } = await runner.ask({ make: [...values], force }) ?? {};
    if (early) return early;
    const began = performance.now();
    let isLate = false;
    const timer = setTimeout(() => {
      isLate = true;
      runner.kill();
    }, Math.min(timeout, LONGEST_TIMER));
    const { result } = await runner.next() ?? {};
    clearTimeout(timer);
    const elapsed = Math.round(performance.now() - began);
    if (result) return { ...result, elapsed };
    const crash = await this.#lost(runner, "ran this row", signal)
      .finally(() => sweep(outputs ?? []));
    const message = `The row was not finished after ${timeout / 1000} s, and was given up. ` +
      "If it was only slow, raise --timeout.";
    return { ...failed(isLate ? { kind: "timeout", message } : crash), elapsed };
  }

  /**
   * Checks a row, makes it unless it is done, and records it. It rejects only when `signal` aborts
   * or the pool is closed, which leaves the row not done.
   */
  run(values: Values, signal?: AbortSignal): Promise<RowResult> {
    return this.#lend(signal, (runner) => this.#make(runner, values, signal))
      .catch((error) => failed(rowErrorOf(error)));
  }

  /** Gives up the work that still goes on, and ends every child. */
  async [Symbol.asyncDispose](): Promise<void> {
    this.#closing.abort();
    await Promise.allSettled(this.#working);
    await Promise.all(this.#idle.splice(0).map((runner) => runner.kill()));
  }
}
