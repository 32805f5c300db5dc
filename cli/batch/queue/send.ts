/**
 * A batch whose rows go to workers. What is done is known from the record on the shared storage,
 * and never from Redis, so whatever Redis loses is simply sent again.
 * @module
 */
import { dirname } from "node:path";
import type { Template } from "../../../dsl/file/template.ts";
import { PipelineError } from "../../../runtime/diagnostics/errors.ts";
import { statIfPresent } from "../../../runtime/outputs/files.ts";
import { RowChecker } from "../check.ts";
import type { Following } from "../command.ts";
import { RowRecord } from "../record.ts";
import { failed, rowErrorOf } from "../result.ts";
import type { Row, Rows } from "../rows/mod.ts";
import { checkAll } from "../survey.ts";
import { verdictsOn } from "../verdict.ts";
import { requireFixedElements } from "./fixed_elements.ts";
import { fileHash, hashOf, jobId } from "./job.ts";
import { Link } from "./link.ts";
import type { Sending } from "./options.ts";
import { type Letter, Outbox } from "./outbox.ts";

const ROWS_AT_ONCE = 500;
/** The milliseconds between two looks at the queue and its workers. */
const LOOK_INTERVAL = 1000;
/** Whether a warning fails a row is for the worker to say. */
const LENIENT = { strict: false };

/** A row that has been sent, and has not ended. */
interface Pending {
  readonly line: number;
  readonly hash: string;
  readonly output: string;
}

class Batch {
  /** By the id of their job. */
  readonly pending = new Map<string, Pending>();
  readonly #checker: RowChecker;
  readonly #outbox: Outbox;
  readonly #following: Following;
  readonly #file: string;
  #hadWorker = true;
  #seemsShared = true;

  constructor(checker: RowChecker, outbox: Outbox, following: Following) {
    [this.#checker, this.#outbox, this.#following] = [checker, outbox, following];
    this.#file = fileHash(checker.template);
  }

  /** The job for a row. One that needs none is shown instead, with the status `done` if it is. */
  async #letterFor({ line, values }: Row, force: boolean, done: "made" | "skipped") {
    const { display } = this.#following;
    try {
      const row = await this.#checker.check(values);
      const record = RowRecord.of(row);
      if (force) record.erase();
      const earlier = record.read(LENIENT);
      if (earlier && force) {
        const message = `--force needs the right to write in "${dirname(row.outputs[0])}".`;
        throw new PipelineError(message, { kind: "permission" });
      }
      if (earlier) return void await display.row(line, { status: done, ...earlier });
      const letter: Letter = { id: jobId(row), data: { file: this.#file, row: [...values] } };
      return { ...letter, line, output: row.outputs[0] };
    } catch (error) {
      await display.row(line, failed(rowErrorOf(error)));
    }
  }

  /** Sends the rows that are not done, or `again` the pending ones. Gives how many were added. */
  async send(rows: Rows, { force = false, again = false, follows = true }): Promise<number> {
    const lines = again && new Map([...this.pending].map(([id, { line }]) => [line, id]));
    const letters: (Letter & Omit<Pending, "hash">)[] = [];
    let added = 0;
    const post = async () => {
      added += await this.#outbox.add(letters);
      for (const { id, data, line, output } of letters.splice(0)) {
        this.pending.set(id, { line, output, hash: hashOf(data) });
      }
      // Redis keeps only the latest events.
      if (follows) await this.#hear();
    };
    for await (const row of rows) {
      this.#following.signal.throwIfAborted();
      if (lines && !this.pending.delete(lines.get(row.line) ?? "")) continue;
      const letter = await this.#letterFor(row, force, again ? "made" : "skipped");
      if (letter && letters.push(letter) === ROWS_AT_ONCE) await post();
    }
    await post();
    return added;
  }

  /** Shows the rows that have ended. */
  async #hear(wait?: number): Promise<void> {
    for await (const [id, { of, result }] of this.#outbox.ended(wait)) {
      const row = this.pending.get(id);
      if (!row || (of !== undefined && of !== row.hash)) continue;
      this.pending.delete(id);
      if (result.status !== "failed") this.#lookFor(row.output);
      await this.#following.display.row(row.line, result);
    }
  }

  #lookFor(output: string): void {
    if (!this.#seemsShared || statIfPresent(output.includes("{n}") ? dirname(output) : output)) {
      return;
    }
    this.#seemsShared = false;
    this.#following.display.warn(
      `A worker has made a row, but "${output}" is not to be seen here. Every worker must run ` +
        "the file from the same folder, on storage that the machines share.",
    );
  }

  /** Warns when the rows have come to wait for nobody. */
  async lookForWorkers(): Promise<void> {
    const hasWorker = await this.#outbox.hasWorker();
    if (this.#hadWorker && !hasWorker) {
      const { name } = this.#checker.template.source;
      this.#following.display.warn(
        `No worker runs ${name} (${this.#file.slice(0, 8)}), so its rows wait. Start ` +
          `"gstpipe worker ${name}" with the same --queue and --set. A worker that was started ` +
          "before the file was changed must be started again.",
      );
    }
    this.#hadWorker = hasWorker;
  }

  /** Waits until every row has ended. */
  async follow(rows: Rows, link: Link, losses: number): Promise<void> {
    while (this.pending.size > 0) {
      const next = performance.now() + LOOK_INTERVAL;
      while (this.pending.size > 0 && performance.now() < next) await this.#hear(LOOK_INTERVAL);
      // In this order, a row that has ended is never taken for lost.
      const mayBeLost = await this.#outbox.isEmpty() || losses !== link.losses;
      await this.#hear();
      if (this.pending.size === 0) break;
      // Workers come back to a restarted Redis in their own time.
      if (!mayBeLost) await this.lookForWorkers();
      else {
        losses = link.losses;
        await link.ask(() => link.keep(this.#file));
        await this.send(rows, { again: true });
      }
    }
  }
}

/** Checks all rows, adds those that are not done to the file's queue, and follows them. */
export async function send(
  template: Template,
  rows: Rows,
  { address, detach, force, retries }: Sending,
  following: Following,
): Promise<void> {
  const { display, signal } = following;
  requireFixedElements(template);
  const file = fileHash(template);
  using link = await Link.open(address, display, signal);
  const checker = new RowChecker(template, { runsHere: false });
  const notDone = await checkAll(rows, (lot) => verdictsOn(checker, lot, LENIENT), following);
  const toMake = force ? rows.count : notDone;
  display.begin({ name: rows.name, count: rows.count, toMake });

  await link.ask(() => link.keep(file));
  const batch = new Batch(checker, await Outbox.open(link, file, retries), following);
  let { losses } = link;
  try {
    let added = await batch.send(rows, { force, follows: !detach });
    // Nobody will be here to notice what a restart has lost.
    while (detach && losses !== link.losses) {
      losses = link.losses;
      added += await batch.send(rows, { again: true, follows: false });
    }
    const { size } = batch.pending;
    display.tell({ event: "queued", queue: address.name, file, added });
    if (size > 0) await batch.lookForWorkers();
    if (!detach) await batch.follow(rows, link, losses);
  } finally {
    display.leave(batch.pending.size);
  }
}
