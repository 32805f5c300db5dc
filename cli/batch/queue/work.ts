/**
 * A worker: takes the rows of one file from their queue, and runs them as a batch would here.
 * @module
 */
import { type Job, UnrecoverableError, Worker } from "bullmq";
import type { Template } from "../../../dsl/file/template.ts";
import { printable } from "../../../runtime/diagnostics/printable.ts";
import type { Following } from "../command.ts";
import type { Display } from "../display.ts";
import { Pool, type RowOptions } from "../pool.ts";
import { failed, type RowResult } from "../result.ts";
import { requireFixedElements } from "./fixed_elements.ts";
import { fileHash, hashOf, jobData, type Outcome } from "./job.ts";
import { Link, unlessAborted } from "./link.ts";
import { type Address, MOST_RETRIES } from "./options.ts";

/** How many workers one row may outlive. */
const MOST_TAKEOVERS = 5;
/** One worker's look for lost rows holds off those of all others for this long, at most. */
const LONGEST_LOOK = 3000;
const KEEP_INTERVAL = 60_000;
/** How long a stopping worker waits for Redis to take its last results. */
const PARTING_TIMEOUT = 5000;

/** How a worker runs. */
export interface Working extends RowOptions {
  readonly address: Address;
  readonly jobs: number;
  /** Within how many milliseconds of this worker's death its rows are in the queue again. */
  readonly takeover: number;
}

/** Runs jobs in a pool, and words their results for the queue. */
class Jobs {
  readonly #running = new Map<string, Promise<RowResult>>();
  readonly #file: string;
  readonly #pool: Pool;
  readonly #display: Display;

  constructor(file: string, pool: Pool, display: Display) {
    [this.#file, this.#pool, this.#display] = [file, pool, display];
  }

  #run(data: unknown, hash: string): Promise<RowResult> | RowResult {
    const { file, row } = jobData.safeParse(data).data ?? {};
    if (file !== this.#file) {
      return failed({ kind: "invalid", message: "This job is no row of the worker's file." });
    }
    // After a restart of Redis, a row may come again while it still runs.
    return this.#running.getOrInsertComputed(
      hash,
      () => this.#pool.run(new Map(row)).finally(() => this.#running.delete(hash)),
    );
  }

  /** Gives the outcome, or throws it as JSON, which is how BullMQ is told to try again. */
  async take({ id = "", data, opts, attemptsMade }: Job): Promise<Outcome> {
    const of = hashOf(data ?? null);
    const result = await Promise.try(() => this.#run(data, of))
      .catch((error) => failed({ kind: "other", message: String(error) }));
    const { error } = result;
    const retries = Math.min((opts.attempts ?? 1) - 1, MOST_RETRIES);
    // A mistake that is found before the row begins to run would be found again.
    const isMistake = error?.kind === "invalid" && result.elapsed === undefined;
    if (error && !isMistake && attemptsMade < retries) {
      this.#display.tell(
        { event: "retry", id, attempt: attemptsMade + 1, error },
        printable(`${id}: failed, and will be tried again: ${error.message}`),
      );
      throw new Error(JSON.stringify({ of, result }));
    }
    await this.#display.row(id, result);
    if (error) throw new UnrecoverableError(JSON.stringify({ of, result }));
    return { of, result };
  }

  /** Waits for the rows that run, and then a little for `closed`, which needs Redis to be there. */
  async finish(closed: Promise<void>): Promise<void> {
    do {
      await Promise.allSettled(this.#running.values());
      await unlessAborted(closed, AbortSignal.timeout(PARTING_TIMEOUT)).catch(() => {});
    } while (this.#running.size > 0);
  }
}

/** Takes rows until `signal` aborts, and then finishes those that it has. */
export async function work(
  template: Template,
  options: Working,
  { display, signal }: Following,
): Promise<void> {
  const { address, jobs: concurrency, takeover } = options;
  requireFixedElements(template);
  const file = fileHash(template);
  await using pool = new Pool(template, options);
  using link = await Link.open(address, display, signal);
  await link.ask(() => link.keep(file));

  const jobs = new Jobs(file, pool, display);
  const complain = (error: Error) => link.complain(error);
  const worker = new Worker(file, (job: Job) => jobs.take(job), {
    ...link.options,
    concurrency,
    // A lock runs out, and the next look or the one after it finds that.
    lockDuration: Math.round(takeover * 0.6),
    stalledInterval: Math.min(Math.round(takeover * 0.15), LONGEST_LOOK),
    maxStalledCount: MOST_TAKEOVERS,
    runRetryDelay: 1000,
    removeOnComplete: { count: 0 },
    removeOnFail: { count: 0 },
  }).on("error", (error) => {
    // The row is another worker's by now, or was lost with Redis. Its record keeps it done.
    if (!/\block\b|Missing key for job/i.test(error.message)) complain(error);
  });
  // BullMQ stops looking for lost rows for good once Redis has answered with an error.
  const renew = () => link.keep(file).then(() => worker.startStalledCheckTimer()).catch(complain);
  const timer = setInterval(() => link.redis.status === "ready" && renew(), KEEP_INTERVAL);
  link.redis.on("ready", renew);
  try {
    await link.ask(() => worker.waitUntilReady());
    display.tell(
      { event: "ready", queue: address.name, file, jobs: concurrency },
      printable(
        `Taking rows of ${template.source.name} (${file.slice(0, 8)}) from ${address.name}, ` +
          `${concurrency} at a time.`,
      ),
    );
    await unlessAborted(new Promise(() => {}), signal);
  } finally {
    clearInterval(timer);
    await jobs.finish(worker.close());
  }
}
