/**
 * One run of a pipeline, from its start until its outputs are in place.
 * @module
 */
import type { Message, Pipeline, Report } from "../../ffi/mod.ts";
import { PipelineError } from "../diagnostics/errors.ts";
import { isLostLink } from "../diagnostics/explain.ts";
import type { Warning, Warnings } from "../diagnostics/warnings.ts";
import type { Outputs } from "../outputs/outputs.ts";
import type { Plan } from "../plan.ts";
import type { Verdict } from "../verify/mod.ts";
import { delay } from "./delay.ts";
import { drain } from "./drain.ts";
import { Messages } from "./messages.ts";
import { NamedElements } from "./named_elements.ts";
import { Playhead } from "./playhead.ts";
import { Preroll } from "./preroll.ts";
import { type Progress, progressReporter, repeat } from "./progress.ts";
import { seek } from "./seek.ts";

const LOST_LINK_TIMEOUT = 3000;

/** How a run ended. */
export interface RunResult {
  /** The files that `sink.file` wrote, by the names that they took. */
  readonly outputs: readonly string[];
  /** Whether it was stopped, and did not end by itself. */
  readonly stopped: boolean;
  /** Each distinct warning of the run. */
  readonly warnings: readonly Warning[];
}

/** A built pipeline, with its files made and the warnings so far. */
export interface Prepared {
  readonly plan: Plan;
  readonly pipeline: Pipeline;
  readonly outputs: Outputs;
  readonly warnings: Warnings;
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
  readonly #warnings: Warnings;
  readonly #options: SessionOptions;
  readonly #messages: Messages;
  readonly #playhead: Playhead;
  readonly #preroll = new Preroll();
  readonly #ending = new AbortController();
  readonly #stopping = new AbortController();
  readonly #outcome = Promise.withResolvers<{ error: unknown } | undefined>();
  #told = Promise.resolve();
  #hasData = false;
  #stopped = false;

  /** `linger` keeps the ended pipeline alive, for a reader that has frames left to take. */
  constructor(
    { plan, pipeline, outputs, warnings }: Prepared,
    options: SessionOptions,
    linger?: Promise<void>,
  ) {
    this.plan = plan;
    this.#pipeline = pipeline;
    this.#outputs = outputs;
    this.#warnings = warnings;
    this.#options = options;
    this.#messages = new Messages(plan, outputs);
    this.#playhead = new Playhead(pipeline);
    this.elements = new NamedElements(plan, (action) => this.#live(action), this.#messages);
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

  /** Files beside other sinks do not preroll, so the state does not tell that they have data. */
  get #awaitsFrames(): boolean {
    return this.plan.hasBranches && this.#outputs.isStarved;
  }

  async #play(): Promise<void> {
    if (this.plan.hasBranches) this.#outputs.skipPreroll(this.#pipeline);
    const change = await this.#pipeline.setState("playing");
    if (change === "failure") {
      throw new PipelineError("The pipeline refused to start, and gave no reason.", {
        kind: "other",
      });
    }
    if (change === "success") this.#preroll.settle();
    if (this.plan.supplies.length === 0) return;
    const { supply } = await import("./supply.ts");
    const signals = { stopping: this.#stopping.signal, ending: this.ending };
    for (const { element, frames } of this.ending.aborted ? [] : this.plan.supplies) {
      supply(this.elements.find(element), frames, signals).catch((error) => this.fail(error));
    }
  }

  #receive(message: Message): void {
    this.#messages.add(message);
    if (this.ending.aborted) return;
    const warning = this.#messages.warningFrom(message);
    if (warning) this.warn(warning);
    if (message.type === "eos" || this.#isCutShort(message)) this.#end();
    else if (message.type === "error") this.#failWith(message);
    else if (message.type === "warning" && isLostLink(message)) this.#failUnlessSettled(message);
    else if (message.type === "async-done") {
      this.#hasData = true;
      this.#preroll.settle();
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
    if (!this.ending.aborted && (this.#preroll.isPending || this.#awaitsFrames)) {
      this.#failWith(report);
    }
  }

  #failWith(report: Report): void {
    this.fail(this.#messages.errorFrom(report, this.#pipeline));
  }

  #end(failure?: { error: unknown }): void {
    this.#outcome.resolve(failure);
    this.#preroll.settle();
    this.#ending.abort();
  }

  /** Tears the pipeline down, and rejects `done` with `error`, unless it has already ended. */
  fail(error: unknown): void {
    this.#end({ error });
  }

  /** Tells of a warning, which fails a strict run. The run does not end before it has been told. */
  warn(warning: Warning): void {
    const told = this.#warnings.add(warning);
    told.catch((error) => this.fail(error));
    this.#told = Promise.all([this.#told, told]).then(() => {});
    this.#told.catch(() => {});
  }

  /** Takes the counts of the ended pipeline, for a check of its files once they are closed. */
  async #count(): Promise<Verdict | undefined> {
    if (this.plan.tallies.length === 0) return undefined;
    const { countRun } = await import("../verify/mod.ts");
    return countRun(this.plan, this.#pipeline, this.#stopped);
  }

  async #finish(linger?: Promise<void>): Promise<RunResult> {
    const { onProgress, isUnwatched } = this.#options;
    const report = onProgress && progressReporter(this, onProgress);
    const reporting = report && repeat(report, this.ending).catch((error) => this.fail(error));
    const failure = await this.#outcome.promise;
    try {
      await reporting;
      if (!failure && !isUnwatched) await Promise.all([this.position(), this.duration(), linger]);
      const verdict = failure ? undefined : await this.#count();
      await this.#pipeline.close();
      if (failure) throw failure.error;
      await this.#told;
      const faults = verdict?.(this.#outputs.finished()) ?? [];
      for (const fault of faults) await this.#warnings.add(fault);
      const outputs = await this.#outputs.commit({
        isPartial: this.#stopped || faults.length > 0,
        warn: (warning) => this.#warnings.add(warning),
      });
      await report?.(!this.#stopped);
      return { outputs, stopped: this.#stopped, warnings: this.#warnings.all };
    } finally {
      this.#outputs.discard();
      this.#messages.close();
    }
  }

  /** Ends the stream in good order. `done` says how that went. */
  stop(): void {
    if (this.#stopped || this.ending.aborted) return;
    this.#stopped = true;
    this.#stopping.abort();
    drain({
      pipeline: this.#pipeline,
      playhead: this.#playhead,
      writesFiles: this.plan.outputs.length > 0,
      started: this.started,
      ending: this.ending,
      awaitsFrames: () => this.#awaitsFrames,
      abandon: () => this.abandon(),
    }, this.#options.drainTimeout).catch((error) => this.fail(error));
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
    if (await this.#pipeline.setState("paused") === "no-preroll") this.#preroll.settle();
  }

  /** Plays on, unless it is already on its way out. */
  async play(): Promise<void> {
    if (this.#stopped || this.ending.aborted) return;
    await this.#pipeline.setState("playing");
  }

  /** Jumps to a position in milliseconds, and resolves when it is there. */
  seek(position: number): Promise<void> {
    const { plan, ending } = this;
    const pipeline = () => this.#live("seek");
    return seek({ plan, ending, pipeline, preroll: this.#preroll }, position);
  }

  /** In milliseconds. After the end, the last that was known. */
  position(): Promise<number | undefined> {
    return this.#playhead.query("position");
  }

  /** In milliseconds. */
  async duration(): Promise<number | undefined> {
    return this.plan.duration ?? (await this.#playhead.query("duration") || undefined);
  }

  /** The messages so far and to come, without secrets. */
  messages(): AsyncGenerator<Message, void, undefined> {
    return this.#messages.read();
  }
}
