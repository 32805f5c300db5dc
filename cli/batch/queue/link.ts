/**
 * The connection to Redis. It must work at the start, and from then on it is waited for.
 * @module
 */
import { Queue } from "bullmq";
import { Redis } from "ioredis";
import { PipelineError } from "../../../runtime/diagnostics/errors.ts";
import { sentenceRedactor } from "../../../runtime/diagnostics/redact.ts";
import type { Display } from "../display.ts";
import type { Address } from "./options.ts";

/** What every key of ours begins with. */
const PREFIX = "gstpipe";
/** The hash of each file that has a queue, by the second when that was last used. */
const FILES = `${PREFIX}:files`;
const KEPT_SECONDS = 7 * 24 * 3600;
const CONNECT_TIMEOUT = 10_000;

const CURES: readonly (readonly [RegExp, string])[] = [
  [/^NOAUTH/, "it asks for a password. Give --password-file, or set GSTPIPE_QUEUE_PASSWORD"],
  [/^WRONGPASS|invalid password/, "it refuses the user or the password. Check them"],
  [/ECONNREFUSED/, "nothing listens there. Start Redis, or check the host and the port"],
  [/ENOTFOUND|EAI_AGAIN/, "there is no such host. Check its name"],
  [/ETIMEDOUT/, "it does not answer. Check the host, the port, and whether it wants rediss://"],
  [
    /ECONNRESET|is closed/,
    "it hangs up. Check the port, and whether it wants redis:// or rediss://",
  ],
  [/^Protocol error|RESP type/, "what answers is not Redis. Check the port"],
  [/^OOM/, "its memory is full. Raise its maxmemory, or send fewer rows at once"],
  [/DB index/, "it has no database of that number. Choose a lower one"],
];

/** Settles as `work` does, unless `signal` aborts first. */
export function unlessAborted<T>(work: Promise<T>, signal: AbortSignal): Promise<T> {
  return new Promise((resolve, reject) => {
    const abort = () => reject(signal.reason);
    if (signal.aborted) abort();
    signal.addEventListener("abort", abort);
    work.then(resolve, reject).finally(() => signal.removeEventListener("abort", abort));
  });
}

/** One Redis, for one command. */
export class Link implements Disposable {
  readonly redis: Redis;
  readonly address: Address;
  /** How often the connection has been lost. */
  losses = 0;
  readonly #display: Display;
  readonly #signal: AbortSignal;
  #lastComplaint?: string;

  private constructor(address: Address, display: Display, signal: AbortSignal) {
    const { host, port, db, username, password, isSecure } = address;
    [this.address, this.#display, this.#signal] = [address, display, signal];
    this.redis = new Redis({
      ...{ host, port, db, username, password },
      tls: isSecure ? { servername: /^[\d.]+$|:/.test(host) ? undefined : host } : undefined,
      protocol: 2,
      connectTimeout: CONNECT_TIMEOUT,
      keepAlive: 5000,
      maxRetriesPerRequest: null,
      retryStrategy: (attempts) => Math.min(attempts * 100, 2000),
    });
  }

  /** Connects. Each later loss is told to `display`, and `signal` ends any wait. */
  static async open(address: Address, display: Display, signal: AbortSignal): Promise<Link> {
    const link = new Link(address, display, signal);
    const { redis } = link;
    const { promise, resolve, reject } = Promise.withResolvers<void>();
    const timer = setTimeout(() => reject(new Error("ETIMEDOUT")), CONNECT_TIMEOUT);
    redis.once("ready", resolve).on("error", reject);
    redis.once("close", () => reject(new Error("The connection is closed")));
    try {
      await unlessAborted(promise, signal);
    } catch (error) {
      link[Symbol.dispose]();
      throw error === signal.reason ? error : link.#failure(error);
    } finally {
      clearTimeout(timer);
    }
    link.#watch();
    return link;
  }

  #watch(): void {
    const { name } = this.address;
    let isUp = true;
    this.redis.on("error", (error) => this.complain(error)).on("reconnecting", () => {
      if (!isUp) return;
      isUp = false;
      this.losses++;
      this.#display.warn(`The connection to ${name} is lost. Waiting for it to come back.`);
    }).on("ready", () => {
      [isUp, this.#lastComplaint] = [true, undefined];
      this.#display.tell({ event: "reconnected" }, `Connected to ${name} again.`);
    });
  }

  /** Only its message is taken from an error: the rest holds the command, and so the password. */
  #failure(error: unknown): PipelineError {
    const { name, password } = this.address;
    const { message, code = "" } = error as Error & { code?: string };
    const said = sentenceRedactor(password ? [password] : [])(message).replace(/\.$/, "");
    const cause = CURES.find(([pattern]) => pattern.test(message || code))?.[1] ??
      (/cert|issuer/i.test(`${code} ${message}`)
        ? `its certificate is not trusted (${said}). Set NODE_EXTRA_CA_CERTS to its authority's`
        : said);
    return new PipelineError(`Cannot use Redis at ${name}: ${cause}.`, { kind: "other" });
  }

  /** Warns of an error that is ridden out, unless it only repeats that Redis is away. */
  complain(error: Error): void {
    const { message } = this.#failure(error);
    if (message === this.#lastComplaint) return;
    if (error.name !== "ReplyError" && this.redis.status !== "ready") return;
    if (/ECONN|EPIPE|is closed/.test(error.message)) return;
    this.#lastComplaint = message;
    this.#display.warn(message);
  }

  /** Does something with Redis, and again if the connection is lost meanwhile. */
  async ask<T>(work: () => Promise<T>): Promise<T> {
    for (;;) {
      const losses = this.losses;
      try {
        return await unlessAborted(work(), this.#signal);
      } catch (error) {
        this.#signal.throwIfAborted();
        if (losses === this.losses && this.redis.status === "ready") throw this.#failure(error);
        await new Promise((resolve) => setTimeout(resolve, 100));
      }
    }
  }

  /** What BullMQ needs to reach the queues. */
  get options(): { connection: Redis; prefix: string } {
    return { connection: this.redis, prefix: PREFIX };
  }

  /** The queue of the file with this hash. */
  queue<Data>(file: string): Queue<Data> {
    return new Queue<Data>(file, this.options).on("error", (error) => this.complain(error));
  }

  /** Notes that a file's queue is in use, and removes those that nobody has used for a week. */
  async keep(file: string): Promise<void> {
    const { redis } = this;
    const now = Number((await redis.time())[0]);
    await redis.zadd(FILES, now, file);
    for (const old of await redis.zrangebyscore(FILES, "-inf", now - KEPT_SECONDS)) {
      if (/^[\da-f]+$/.test(old)) {
        const queue = this.queue(old);
        await queue.obliterate({ force: true }).finally(() => queue.close());
      }
      await redis.zrem(FILES, old);
    }
  }

  [Symbol.dispose](): void {
    this.redis.disconnect();
  }
}
