/**
 * One run of a pipeline, from its start until its outputs are in place.
 * @module
 */
import type { Message, Pipeline, Report } from "../../ffi/mod.ts";
import { warnIfBlind } from "./screen.ts";
import { PipelineError } from "../diagnostics/errors.ts";
import { explain, isLostLink } from "../diagnostics/explain.ts";
import { MessageLog } from "./message_log.ts";
import { NamedElements } from "./named_elements.ts";
import type { Outputs } from "../outputs/outputs.ts";
import type { Plan } from "../plan.ts";
import { delay, type Progress, progressReporter, repeat } from "./progress.ts";
import { skipReadAhead } from "./read_ahead.ts";
import { type Redact, redactAll, redactorFor } from "../diagnostics/secrets.ts";

const MESSAGES_KEPT = 1000;
/** A muxer that moves its index to the front copies the whole file, so files get longer. */
const DRAIN_TIMEOUT = { plain: 10_000, files: 60_000 };
/** How long a stop waits for the pipeline to be playing, and so for a file to have a frame. */
const START_TIMEOUT = { plain: 1000, files: 10_000 };
/** How long a stop lets a file play on from what was read ahead. */
const READ_AHEAD_TIMEOUT = 1000;
/** Their viewers and segments need time to run on evenly. */
const LIVE_SINKS = ["hlswindowsink", "rtspserversink", "retrysink"];
const SEEK_TIMEOUT = 5000;
const LOST_LINK_TIMEOUT = 3000;

/** How a run ended. */
export interface RunResult {
  /** The files that `sink.file` wrote. A live recording may have taken a numbered name. */
  readonly outputs: readonly string[];
  /** Whether it was stopped, and did not end by itself. */
  readonly stopped: boolean;
}

/** How a session is steered. */
export interface SessionOptions {
  readonly signal?: AbortSignal;
  readonly onProgress?: (progress: Progress) => void;
  /** In milliseconds. */
  readonly drainTimeout?: number;
  /** Nobody will ask for the position, so the last one need not be kept. */
  readonly isUnwatched?: boolean;
}

/** Owns a built pipeline and its outputs. Every way of ending leads through `#finish`, once. */
export class Session {
  readonly plan: Plan;
  /** Resolves once the pipeline has taken up the order to play, or has ended. */
  readonly started: Promise<void>;
  readonly done: Promise<RunResult>;
  readonly elements: NamedElements;
  readonly #pipeline: Pipeline;
  readonly #outputs: Outputs;
  readonly #options: SessionOptions;
  readonly #redact: Redact;
  readonly #log = new MessageLog<Message>(MESSAGES_KEPT);
  readonly #ending = new AbortController();
  readonly #stopping = new AbortController();
  readonly #outcome = Promise.withResolvers<{ error: unknown } | undefined>();
  /** Resolves when the sinks have data: after the start, and again after each seek. */
  #settled = Promise.withResolvers<void>();
  #hasData = false;
  #stopped = false;
  #last: { position?: number; duration?: number } = {};

  /** `linger` keeps the ended pipeline alive, for a reader that has frames left to take. */
  constructor(
    plan: Plan,
    pipeline: Pipeline,
    outputs: Outputs,
    options: SessionOptions,
    linger?: Promise<void>,
  ) {
    this.plan = plan;
    this.#pipeline = pipeline;
    this.#outputs = outputs;
    this.#options = options;
    let redact: Redact | undefined;
    this.#redact = (text) => (redact ??= redactorFor(plan))(outputs.restoreNames(text));
    this.elements = new NamedElements(plan, (action) => this.#live(action), this.#redact);
    pipeline.onMessage((message) => this.#receive(message));
    options.signal?.addEventListener("abort", () => this.stop(), { signal: this.ending });
    this.started = this.#play().catch((error) => this.fail(error));
    this.done = this.#finish(linger);
    // Whoever started it is in charge of looking at `done`.
    this.done.catch(() => {});
  }

  /** Aborts when the pipeline has reached its end or has failed. */
  get ending(): AbortSignal {
    return this.#ending.signal;
  }

  #has(...factories: string[]): boolean {
    return this.plan.elements.some(({ make }) =>
      "factory" in make && factories.includes(make.factory)
    );
  }

  /** Files beside other sinks do not preroll, so the state does not tell that they have data. */
  get #awaitsFrames(): boolean {
    const isShared = this.#has("tee") ||
      this.plan.elements.some(({ properties }) => properties.async === false);
    return isShared && this.#outputs.isStarved;
  }

  async #play(): Promise<void> {
    if (this.#has("tee")) this.#outputs.skipPreroll(this.#pipeline);
    const change = await this.#pipeline.setState("playing");
    if (change === "failure") {
      throw new PipelineError("The pipeline refused to start, and gave no reason.", {
        kind: "other",
      });
    }
    if (change === "success") this.#settled.resolve();
    if (this.plan.supplies.length === 0) return;
    const { supply } = await import("./supply.ts");
    const signals = { stopping: this.#stopping.signal, ending: this.ending };
    for (const { element, frames } of this.ending.aborted ? [] : this.plan.supplies) {
      supply(this.elements.find(element), frames, signals).catch((error) => this.fail(error));
    }
  }

  #receive(message: Message): void {
    this.#log.add(message);
    warnIfBlind(message);
    if (this.ending.aborted) return;
    if (message.type === "eos" || this.#isCutShort(message)) this.#end();
    else if (message.type === "error") this.fail(this.#errorFrom(message));
    else if (message.type === "warning" && isLostLink(message)) this.#failUnlessSettled(message);
    else if (message.type === "async-done") {
      this.#hasData = true;
      this.#settled.resolve();
    } else if (message.type === "latency") this.#pipeline.recalculateLatency().catch(() => {});
    else if (message.type === "clock-lost") this.pause().then(() => this.play()).catch(() => {});
  }

  /** A stream that is stopped before it has begun is too short to decode, which is no failure. */
  #isCutShort(message: Message): boolean {
    return message.type === "error" && message.domain === "stream" && this.#stopped &&
      this.plan.outputs.length === 0 && !this.#hasData;
  }

  /** A sink behind a link that was never made waits for its first data for ever. */
  async #failUnlessSettled(report: Report): Promise<void> {
    await delay(LOST_LINK_TIMEOUT, this.ending);
    const isWaiting = await Promise.race([this.#settled.promise, "waiting"]) === "waiting";
    if (!this.ending.aborted && (isWaiting || this.#awaitsFrames)) {
      this.fail(this.#errorFrom(report));
    }
  }

  #errorFrom(report: Report): PipelineError {
    const { message, kind } = explain(report, this.#pipeline);
    const details = { element: report.source, gstMessage: report.text, debug: report.debug };
    return new PipelineError(this.#redact(message), { kind, ...redactAll(details, this.#redact) });
  }

  #end(failure?: { error: unknown }): void {
    this.#outcome.resolve(failure);
    this.#settled.resolve();
    this.#ending.abort();
  }

  /** Tears the pipeline down, and rejects `done` with `error`, unless it has already ended. */
  fail(error: unknown): void {
    this.#end({ error });
  }

  async #finish(linger?: Promise<void>): Promise<RunResult> {
    const { onProgress, isUnwatched } = this.#options;
    const report = onProgress && progressReporter(this, onProgress);
    const reporting = report && repeat(report, this.ending).catch((error) => this.fail(error));
    const failure = await this.#outcome.promise;
    try {
      await reporting;
      if (!failure && !isUnwatched) await Promise.all([this.position(), this.duration(), linger]);
      await this.#pipeline.close();
      if (failure) throw failure.error;
      const outputs = this.#outputs.commit();
      await report?.(!this.#stopped);
      return { outputs, stopped: this.#stopped };
    } finally {
      this.#outputs.discard();
      this.#log.close();
    }
  }

  /** Ends the stream in good order. `done` says how that went. */
  stop(): void {
    if (this.#stopped || this.ending.aborted) return;
    this.#stopped = true;
    this.#stopping.abort();
    this.#drain().catch((error) => this.fail(error));
  }

  /** Stops without waiting for anything to be finished. */
  abandon(): void {
    this.#stopped ||= !this.ending.aborted;
    if (this.plan.outputs.length === 0) return this.#end();
    this.fail(
      new PipelineError(
        "The pipeline did not finish its files after the stop, and was torn down. Earlier files are untouched. If it was only slow, raise drainTimeout.",
        { kind: "stalled" },
      ),
    );
  }

  async #drain(): Promise<void> {
    const kind = this.plan.outputs.length > 0 ? "files" : "plain";
    const { drainTimeout = DRAIN_TIMEOUT[kind] } = this.#options;
    const deadline = delay(drainTimeout, this.ending).then(() => this.abandon());
    await this.started;
    if (!this.ending.aborted) await this.#pipeline.setState("playing");
    // An EOS that is sent on the way to playing can hold the lock that is needed to get there.
    const patience = performance.now() + Math.min(START_TIMEOUT[kind], drainTimeout / 2);
    const isReady = () => this.#pipeline.state === "playing" && !this.#awaitsFrames;
    while (!this.ending.aborted && !isReady() && performance.now() < patience) {
      await delay(2, this.ending);
    }
    if (!this.ending.aborted) await this.#pipeline.sendEos();
    // What a live source has buffered is worth waiting for.
    const isFile = await this.#query("duration");
    await delay(Math.min(isFile ? READ_AHEAD_TIMEOUT : Infinity, drainTimeout / 2), this.ending);
    if (!this.ending.aborted) await skipReadAhead(this.#pipeline);
    await deadline;
  }

  #live(action: string): Pipeline {
    if (!this.ending.aborted) return this.#pipeline;
    throw new PipelineError(`Cannot ${action}: the pipeline has ended.`, { kind: "other" });
  }

  /** Pauses, unless it is already on its way out. */
  async pause(): Promise<void> {
    if (this.#stopped || this.ending.aborted) return;
    if (this.#pipeline.state === "playing" || this.#pipeline.state === "paused") {
      this.#outputs.skipPreroll(this.#pipeline);
    }
    // A live source gives no data while paused, so there is nothing to wait for.
    if (await this.#pipeline.setState("paused") === "no-preroll") this.#settled.resolve();
  }

  /** Plays on, unless it is already on its way out. */
  async play(): Promise<void> {
    if (this.#stopped || this.ending.aborted) return;
    await this.#pipeline.setState("playing");
  }

  /** Jumps to a position in milliseconds, and resolves when it is there. */
  async seek(position: number): Promise<void> {
    if (!(position >= 0 && position < Infinity)) {
      throw new RangeError(`Cannot seek to ${position}: give a time from 0 up`);
    }
    if (this.plan.outputs.length > 0) {
      throw new PipelineError("Cannot seek while a file is being written: that would damage it.", {
        kind: "invalid",
      });
    }
    if (this.#has(...LIVE_SINKS)) {
      throw new PipelineError(
        "Cannot seek while a live sink is sending: that would break its stream.",
        {
          kind: "invalid",
        },
      );
    }
    for (let seen; seen !== this.#settled;) await (seen = this.#settled).promise;
    const pipeline = this.#live("seek");
    const arrival = this.#settled = Promise.withResolvers();
    const accepted = await pipeline.seek(position);
    // Sinks that do not wait for data, and live ones, announce no arrival.
    if (accepted) await Promise.race([arrival.promise, delay(SEEK_TIMEOUT, this.ending)]);
    arrival.resolve();
    if (!accepted) {
      throw new PipelineError("Cannot seek: the source is live, or cannot jump.", {
        kind: "other",
      });
    }
  }

  async #query(what: "position" | "duration"): Promise<number | undefined> {
    const now = await this.#pipeline[what]().catch(() => undefined);
    return this.#last[what] = now ?? this.#last[what];
  }

  /** In milliseconds. After the end, the last that was known. */
  position(): Promise<number | undefined> {
    return this.#query("position");
  }

  /** In milliseconds. */
  async duration(): Promise<number | undefined> {
    return this.plan.duration ?? (await this.#query("duration") || undefined);
  }

  /** The messages so far and to come, without secrets. */
  async *messages(): AsyncGenerator<Message, void, undefined> {
    for await (const message of this.#log.read()) yield redactAll(message, this.#redact);
  }
}
