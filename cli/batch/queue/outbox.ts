/**
 * A file's queue, as the machine that sends rows sees it.
 * @module
 */
import type { Queue } from "bullmq";
import { hashOf, type JobData, type Outcome, outcomeOf } from "./job.ts";
import type { Link } from "./link.ts";

/** The milliseconds before the first retry. Each later one waits twice as long. */
const BACKOFF = 1000;
const EVENTS_AT_ONCE = 5000;

/** A row on its way to a worker. */
export interface Letter {
  readonly id: string;
  readonly data: JobData;
}

/** Adds jobs, and hears how they end. */
export class Outbox {
  readonly #link: Link;
  readonly #queue: Queue<JobData>;
  readonly #retries: number;
  /** The last event that has been read. */
  #cursor = "0";

  private constructor(link: Link, file: string, retries: number) {
    [this.#link, this.#queue, this.#retries] = [link, link.queue(file), retries];
  }

  /** Only jobs that end from now on are heard of. */
  static async open(link: Link, file: string, retries: number): Promise<Outbox> {
    const outbox = new Outbox(link, file, retries);
    const { events } = outbox.#queue.keys;
    const [last] = await link.ask(() => link.redis.xrevrange(events, "+", "-", "COUNT", 1));
    outbox.#cursor = last?.[0] ?? "0";
    return outbox;
  }

  /** Whether the job is there already. One with other values for the same output makes way. */
  async #isQueued({ id, data }: Letter): Promise<boolean> {
    const earlier = await this.#queue.getJob(id);
    if (!earlier) return false;
    if (hashOf(earlier.data) === hashOf(data)) return true;
    // It cannot be removed while a worker has it.
    while (!await this.#queue.remove(id)) await new Promise((done) => setTimeout(done, 250));
    return false;
  }

  /** Adds the rows that are not there yet, and says how many those were. */
  add(letters: readonly Letter[]): Promise<number> {
    const opts = {
      attempts: this.#retries + 1,
      backoff: { type: "exponential", delay: BACKOFF },
      stackTraceLimit: 0,
      removeOnComplete: true,
      removeOnFail: true,
    };
    return this.#link.ask(async () => {
      const queued = await Promise.all(letters.map((letter) => this.#isQueued(letter)));
      const jobs = letters.filter((_, index) => !queued[index])
        .map(({ id, data }) => ({ name: "row", data, opts: { ...opts, jobId: id } }));
      if (jobs.length > 0) await this.#queue.addBulk(jobs);
      return jobs.length;
    });
  }

  /**
   * The jobs that have ended since the last call, after up to `wait` milliseconds for an event.
   * BullMQ's `QueueEvents` reads the same stream, but cannot tell when it has caught up.
   */
  async *ended(wait = 0): AsyncGenerator<readonly [id: string, Outcome]> {
    for (let block = wait > 0 ? ["BLOCK", wait] : [];; block = []) {
      const from = ["STREAMS", this.#queue.keys.events, this.#cursor];
      const reply = await this.#link.ask(() =>
        this.#link.redis.call("XREAD", ["COUNT", EVENTS_AT_ONCE, ...block, ...from])
      );
      const events = (reply as [string, [string, string[]][]][] | null)?.[0][1] ?? [];
      for (const [cursor, fields] of events) {
        this.#cursor = cursor;
        const field = (name: string) => fields.find((_, at) => at % 2 && fields[at - 1] === name);
        if (!["completed", "failed"].includes(field("event")!)) continue;
        yield [field("jobId")!, outcomeOf(field("returnvalue") ?? field("failedReason") ?? "")];
      }
      if (events.length < EVENTS_AT_ONCE) return;
    }
  }

  /** Whether no job waits or runs. */
  async isEmpty(): Promise<boolean> {
    const kinds = ["waiting", "active", "delayed", "prioritized"] as const;
    return await this.#link.ask(() => this.#queue.getJobCountByTypes(...kinds)) === 0;
  }

  /** Whether a worker is connected, or Redis will not tell. */
  hasWorker(): Promise<boolean> {
    const isOurs = ({ db }: { db?: string }) => !db || Number(db) === this.#link.address.db;
    return this.#link.ask(() =>
      this.#queue.getWorkers().then((all) => all.some(isOurs), () => true)
    );
  }
}
