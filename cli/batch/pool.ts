/**
 * Runs rows in child processes, so that one which hangs or crashes costs no other.
 * @module
 */
import { dirname } from "node:path";
import { claimFolder } from "../../runtime/outputs/claim.ts";
import { targetOf } from "../../runtime/outputs/files.ts";
import type { Briefing } from "./channel.ts";
import type { CheckedRow, RowChecker, Values } from "./check.ts";
import { RowRecord } from "./record.ts";
import { failed, rowErrorOf, type RowResult } from "./result.ts";
import { Runner } from "./runner.ts";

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

/** Has a child for each row that runs at one time, and keeps it for the next. */
export class Pool implements AsyncDisposable {
  readonly #checker: RowChecker;
  readonly #options: RowOptions;
  readonly #briefing: Briefing;
  readonly #idle: Runner[] = [];
  readonly #running = new Set<Promise<unknown>>();
  readonly #closing = new AbortController();

  constructor(checker: RowChecker, options: RowOptions) {
    const { source: { name, text }, folder, given } = checker.template;
    this.#checker = checker;
    this.#options = options;
    this.#briefing = { name, text, folder, given: [...given], strict: options.strict };
  }

  async #take(): Promise<Runner> {
    const runner = this.#idle.pop();
    if (!runner) return await Runner.start(this.#briefing);
    return runner.isAlive ? runner : await runner.kill().then(() => this.#take());
  }

  /** A row is given up by killing its child: a stop in good order would finish half a file. */
  async #make(runner: Runner, row: CheckedRow, signal?: AbortSignal): Promise<RowResult> {
    const { timeout = LONGEST_TIMER } = this.#options;
    const stops = [this.#closing.signal, ...signal ? [signal] : []];
    const givenUp = Promise.withResolvers<undefined>();
    const giveUp = () => givenUp.resolve(undefined);
    const timer = setTimeout(giveUp, Math.min(timeout, LONGEST_TIMER));
    for (const stop of stops) stop.aborted ? giveUp() : stop.addEventListener("abort", giveUp);
    const result = await Promise.race([givenUp.promise, runner.run([...row.loaded.given])]);
    for (const stop of stops) stop.removeEventListener("abort", giveUp);
    clearTimeout(timer);
    if (result && runner.isAlive) {
      this.#idle.push(runner);
      return result;
    }
    await runner.kill();
    sweep(row.outputs);
    for (const stop of stops) stop.throwIfAborted();
    const message = `The row was not finished after ${timeout / 1000} s, and was given up. ` +
      "If it was only slow, raise --timeout.";
    return result ?? failed({ kind: "timeout", message });
  }

  async #run(values: Values, signal?: AbortSignal, force = false): Promise<RowResult> {
    try {
      const row = await this.#checker.check(values);
      const record = await RowRecord.of(row);
      const earlier = !force && record.read(this.#options);
      if (earlier) return { status: "skipped", ...earlier };
      signal?.throwIfAborted();
      const runner = await this.#take();
      const began = performance.now();
      record.erase();
      const result = await this.#make(runner, row, signal);
      if (result.status === "made") record.write(result);
      return { ...result, elapsed: Math.round(performance.now() - began) };
    } catch (error) {
      return failed(rowErrorOf(error));
    }
  }

  /**
   * Checks a row, makes it unless it is done, and records it. How many run at once is up to the
   * caller. It rejects only when `signal` aborts or the pool is closed, and leaves the row not done.
   */
  run(
    values: Values,
    { signal, force = this.#options.force }: { signal?: AbortSignal; force?: boolean } = {},
  ): Promise<RowResult> {
    const running = this.#run(values, signal, force).finally(() => this.#running.delete(running));
    this.#running.add(running);
    return running;
  }

  /** Gives up the rows that still run, and ends every child. */
  async [Symbol.asyncDispose](): Promise<void> {
    this.#closing.abort();
    await Promise.allSettled(this.#running);
    await Promise.all(this.#idle.splice(0).map((runner) => runner.kill()));
  }
}
