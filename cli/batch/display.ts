/**
 * Tells how a batch is going: as a bar, as plain lines, or as events in JSON.
 * @module
 */
import { printable, printableMessage } from "../../runtime/diagnostics/printable.ts";
import { err, out } from "../common/terminal.ts";
import { errorEvent, printEvent } from "../run/events.ts";
import { clock, ProgressLine, timeTaken, warningText } from "../run/report.ts";
import { Remarks } from "./remarks.ts";
import type { RowResult } from "./result.ts";

/** Milliseconds between two looks at the signals. */
const TICK = 100;

/** How a batch is shown. */
export interface DisplayOptions {
  readonly json: boolean;
  readonly quiet: boolean;
}

/** The rows that are to be followed. */
export interface Table {
  /** What messages call their file. */
  readonly name: string;
  readonly count: number;
  /** How many of them have to be made, if that is known. */
  readonly toMake?: number;
}

/** Shows one batch. A worker, which has no table, skips `begin`, and only tells of each row. */
export class Display {
  readonly #options: DisplayOptions;
  readonly #progress = new ProgressLine();
  readonly #counts = { made: 0, skipped: 0, failed: 0 };
  readonly #began = performance.now();
  #table?: Table & { readonly failures: Remarks; readonly warnings: Remarks };
  #queued?: number;
  /** When the check was over. The pace is taken from then on. */
  #rowsBegan = 0;
  #lastTick = performance.now();

  constructor(options: DisplayOptions) {
    this.#options = options;
  }

  /** An event with `--json`, and otherwise its sentence, if it has one. */
  tell<Event extends { readonly event: string }>(event: Event, sentence?: string): void {
    if (this.#options.json) printEvent(event);
    else if (sentence && (!this.#options.quiet || event.event === "warning")) this.#say(sentence);
  }

  /** A warning that concerns no one row. */
  warn(message: string): void {
    this.tell({ event: "warning", message }, warningText({ message }));
  }

  #say(text: string): void {
    this.#progress.erase();
    err.line(text);
  }

  #show(text: string, fraction: number): void {
    if (!this.#options.json && !this.#options.quiet) this.#progress.show(text, fraction);
  }

  /** Waits now and then, and says whether it did. Only then is a signal noticed. */
  async #tick(): Promise<boolean> {
    if (performance.now() - this.#lastTick < TICK) return false;
    this.#lastTick = performance.now();
    return await new Promise((resolve) => setTimeout(resolve, 0, true));
  }

  /** This many rows have been checked. */
  async checked(count: number, total: number): Promise<void> {
    if (await this.#tick()) this.#show(`Checked ${count} of ${total} rows`, count / total);
  }

  /** The rows are checked, and begin to run. */
  begin(table: Table): void {
    const { name, count } = table;
    this.#table = { ...table, failures: new Remarks(name), warnings: new Remarks(name) };
    this.tell({ event: "started", rows: count });
    this.#rowsBegan = performance.now();
    this.#show(`0 of ${count} rows`, 0);
  }

  /** The milliseconds that the rest will take. */
  #remaining({ count, toMake }: Table): number | undefined {
    const { made, skipped, failed } = this.#counts;
    const ran = made + failed;
    if (ran === 0) return undefined;
    const left = Math.max(0, Math.min(count - skipped, toMake ?? count) - ran);
    return Math.round((performance.now() - this.#rowsBegan) * left / ran);
  }

  /** A row has come to its end. `row` is its line, or what a worker knows it by. */
  async row(row: number | string, result: RowResult): Promise<void> {
    const { status, outputs, warnings, error } = result;
    const table = this.#table;
    this.#counts[status]++;
    const remaining = table && this.#remaining(table);
    this.tell({
      event: "row",
      [typeof row === "number" ? "line" : "id"]: row,
      ...result,
      remaining,
    });
    if (this.#options.json) return void await this.#tick();
    // On a terminal, thousands of names would only push the bar about.
    if (status === "made" && !(table && out.isTerminal)) {
      for (const path of outputs) out.line(printable(path));
    }
    const failures = error ? [`${err.red("error:")} ${printableMessage(error.message)}`] : [];
    if (!table || typeof row !== "number") {
      const texts = [...warnings.map(warningText), ...failures];
      return texts.forEach((text) => this.#say(`${printable(String(row))}: ${text}`));
    }
    // GStreamer numbers its elements on from row to row, which would make every warning distinct.
    for (const { message } of warnings) table.warnings.add(row, warningText({ message }));
    for (const failure of failures) table.failures.add(row, failure);
    const { made, skipped, failed } = this.#counts;
    const done = made + skipped + failed;
    this.#show(
      `${done} of ${table.count} rows${failed > 0 ? `, ${failed} failed` : ""}` +
        (remaining === undefined ? "" : `, ${clock(remaining + 999)} left`),
      done / table.count,
    );
    await this.#tick();
  }

  /** This many rows stay in a queue, where workers go on with them. */
  leave(queued: number): void {
    this.#queued = queued;
  }

  /** Lists the warnings and the failures, and sums up. Gives the exit code. */
  end(stopped = false): number {
    const { made, skipped, failed } = this.#counts;
    const { count, warnings, failures } = this.#table ?? {};
    const listed = [...warnings?.list("warnings") ?? [], ...failures?.list("failures") ?? []];
    this.#progress.erase();
    for (const { message } of listed) err.line(message);
    const queued = this.#queued;
    const left = count === undefined ? undefined : count - made - skipped - failed - (queued ?? 0);
    const elapsed = Math.round(performance.now() - this.#began);
    const parts = Object.entries({
      made,
      "already done": skipped,
      failed,
      "in the queue": queued,
      left,
    })
      .filter(([what, rows]) => rows || what === "made").map(([what, rows]) => `${rows} ${what}`);
    this.tell(
      { event: "done", rows: count, made, skipped, failed, queued, stopped, elapsed },
      `${stopped ? "Stopped after" : "Finished in"} ${timeTaken(elapsed)}: ${parts.join(", ")}.` +
        (left ? " Run it again to go on." : ""),
    );
    return failed > 0 ? 1 : 0;
  }

  /** The batch as a whole has failed. */
  fail(error: Error): void {
    this.#progress.erase();
    this.tell(errorEvent(error));
  }
}
