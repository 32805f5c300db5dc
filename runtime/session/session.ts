/**
 * One run of a pipeline, from its start until its outputs are in place.
 * @module
 */
import type { Message, Pipeline, Report } from "../../ffi/mod.ts";
import { PipelineError } from "../diagnostics/errors.ts";
import { isLostLink } from "../diagnostics/explain.ts";
import { isLoss, lossError } from "../diagnostics/loss.ts";
import type { Warning } from "../diagnostics/warnings.ts";
import type { Outputs } from "../outputs/outputs.ts";
import type { Plan } from "../plan.ts";
import { Casualties } from "./casualties.ts";
import { close, deliver, type Prepared } from "./closing.ts";
import { delay } from "./delay.ts";
import { drain } from "./drain.ts";
import { Messages } from "./messages.ts";
import { NamedElements } from "./named_elements.ts";
import { Playhead } from "./playhead.ts";
import { Preroll } from "./preroll.ts";
import { type Progress, repeat, Reporter } from "./progress.ts";
import { seek } from "./seek.ts";
import type { Status } from "./status.ts";
import { hasFedSink, hasGiven, isCutShort } from "./silence.ts";

const LOST_LINK_TIMEOUT = 3000;
/** How long a run is given to get its first data, and then to open what that data needs. */
const UNDER_WAY = { data: 5000, after: 500 };
/** How often a run looks that its unfinished files are still there. */
const PRESENCE_INTERVAL = 1000;
/** How long a stop that has given up waits for the elements. One may be stuck in a read for good. */
const CLOSE_TIMEOUT = { empty: 1000, abandoned: 5000 };

/** How a run ended. */
export interface RunResult {
  /** The files that were written, by the names that they took. A live `sink.pictures` gives its pattern, and a split recording each file that is still kept. */
  readonly outputs: readonly string[];
  /** Whether it was stopped, and did not end by itself. */
  readonly stopped: boolean;
  /** Each distinct warning of the run. */
  readonly warnings: readonly Warning[];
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
  readonly #run: Prepared;
  readonly #options: SessionOptions;
  readonly #messages: Messages;
  readonly #casualties: Casualties;
  readonly #playhead: Playhead;
  readonly #preroll = new Preroll();
  readonly #ending = new AbortController();
  /** Aborts when a stop is asked for, even after the end. */
  readonly #stopping = new AbortController();
  readonly #outcome = Promise.withResolvers<{ error: unknown } | undefined>();
  readonly #began = performance.now();
  #closeTimeout = Infinity;
  #stopped = false;
  #loss?: Report;

  /** `linger` keeps the ended pipeline alive, for a reader that has frames left to take. */
  constructor(
    run: Prepared,
    options: SessionOptions,
    linger?: Promise<void>,
  ) {
    const { plan, pipeline, outputs } = this.#run = run;
    this.plan = plan;
    this.#pipeline = pipeline;
    this.#outputs = outputs;
    this.#options = options;
    this.#messages = new Messages(plan, outputs);
    this.#casualties = new Casualties(plan, (sentence) => this.#messages.redact(sentence));
    this.#playhead = new Playhead(pipeline);
    this.elements = new NamedElements(plan, (action) => this.#live(action), this.#messages);
    pipeline.onMessage((message) => this.#receive(message));
    options.signal?.addEventListener("abort", () => this.stop(), { signal: this.ending });
    const playing = this.#play().catch((error) => this.fail(error));
    this.started = Promise.race([playing, this.#outcome.promise.then(() => {})]);
    this.done = this.#finish(linger);
    // Whoever started it is in charge of looking at `done`.
    this.done.catch(() => {});
  }

  /** Aborts when the pipeline has reached its end or has failed. */
  get ending(): AbortSignal {
    return this.#ending.signal;
  }

  /** Resolves when it has opened all that it is likely to, or has ended. */
  async underWay(): Promise<void> {
    await Promise.race([this.#preroll.settled, delay(UNDER_WAY.data, this.ending)]);
    await delay(UNDER_WAY.after, this.ending);
  }

  /** Files beside other sinks do not preroll, so the state does not tell that they have data. */
  get #awaitsFrames(): boolean {
    return this.plan.hasBranches && this.#outputs.isStarved;
  }

  async #play(): Promise<void> {
    if (this.plan.hasBranches) this.#outputs.skipPreroll(this.#pipeline);
    const change = await this.#pipeline.setState("playing");
    if (change === "failure") {
      this.#casualties.throwFirst();
      throw new PipelineError("The pipeline refused to start, and gave no reason.", {
        kind: "other",
      });
    }
    if (change === "success") this.#preroll.settle();
    if (this.plan.supplies.length === 0) return;
    const [{ supply }, { whenPlaying }] = await Promise.all([
      import("./supply.ts"),
      import("./in_parts.ts"),
    ]);
    const signals = { stopping: this.#stopping.signal, ending: this.ending };
    for (const { element, frames } of this.plan.supplies) {
      whenPlaying(this.plan, element, this.elements, this.ending)
        .then((appsrc) => appsrc && supply(appsrc, frames, signals))
        .catch((error) => this.fail(error));
    }
  }

  #receive(message: Message): void {
    this.#messages.add(message);
    this.#outputs.segments.note(message);
    if (this.ending.aborted) return;
    if ("domain" in message && isLoss(message, () => hasGiven(this.#pipeline, message))) {
      return this.#lose(message);
    }
    const warning = this.#messages.warningFrom(message);
    if (warning) this.#run.warnings.add(warning).catch((error) => this.fail(error));
    if (message.type === "eos") this.#end();
    else if (message.type === "error" && this.plan.spared.includes(message.source)) {
      this.#goOnWithout(message);
    } else if (message.type === "error") {
      // A stream that is stopped before it has begun is too short to decode, which is no failure.
      if (this.#stopped && isCutShort(this.#pipeline, message)) this.#endIfEmpty();
      if (!this.ending.aborted) this.#failWith(message);
    } else if (message.type === "warning" && isLostLink(message)) this.#failUnlessSettled(message);
    else if (message.type === "async-done") this.#preroll.settle();
    else if (message.type === "latency") this.#pipeline.recalculateLatency().catch(() => {});
    else if (message.type === "clock-lost") this.pause().then(() => this.play()).catch(() => {});
  }

  /** Finishes the files as a stop does, and then fails. */
  #lose(report: Report): void {
    if (this.#stopped) return;
    this.#loss = this.#messages.reportFrom(report);
    this.stop();
  }

  /** One live file's failure is a warning for now, and the run's error at its end. */
  #goOnWithout(report: Report): void {
    const error = this.#casualties.add(report);
    if (!error || this.#stopped) return;
    if (!this.#casualties.hasSurvivors) return this.fail(error);
    const message = `${error.message} That output has ended, and the others go on.`;
    this.#run.warnings.add({ message }).catch((error) => this.fail(error));
  }

  /** Ends a stopped run at once if there is nothing to finish. */
  #endIfEmpty(): void {
    const [file] = this.plan.outputs;
    if (file ? !this.#outputs.isEmpty : hasFedSink(this.#pipeline)) return;
    this.#closeTimeout = CLOSE_TIMEOUT.empty;
    if (!file) return this.#end();
    const message =
      `The run was stopped before any data had come, so "${file.path}" was not written.`;
    this.fail(new PipelineError(message, { kind: "empty" }));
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

  async #finish(linger?: Promise<void>): Promise<RunResult> {
    const { onProgress, isUnwatched } = this.#options;
    const reporter = onProgress && new Reporter(this, onProgress);
    const watches = Promise.all([
      reporter && repeat(() => reporter.report(), this.ending),
      this.plan.outputs.length > 0 &&
      repeat(() => this.#outputs.checkPresent(), this.ending, PRESENCE_INTERVAL),
    ]).catch((error) => this.fail(error));
    const failure = await this.#outcome.promise;
    try {
      await watches;
      if (failure) {
        await close(this.#run, this.#closeTimeout);
        throw await failure.error;
      }
      if (!isUnwatched) await Promise.all([this.position(), this.duration(), linger]);
      const outputs = await deliver(this.#run, {
        wasStopped: this.#stopped,
        patience: this.#closeTimeout,
        beforeCommit: async () => {
          await reporter?.report(!this.#stopped);
          await reporter?.close(this.#stopping.signal);
        },
      }).finally(() => this.#casualties.throwFirst());
      if (this.#loss) throw lossError(this.#loss, outputs);
      return { outputs, stopped: this.#stopped, warnings: this.#run.warnings.all };
    } catch (error) {
      const isEmpty = error instanceof PipelineError && error.kind === "empty";
      throw this.#loss && isEmpty ? lossError(this.#loss, []) : error;
    } finally {
      this.#outputs.discard();
      this.#messages.close();
    }
  }

  /** Ends the stream in good order. `done` says how that went. */
  stop(): void {
    this.#stopping.abort();
    if (this.#stopped || this.ending.aborted) return;
    this.#stopped = true;
    drain({
      pipeline: this.#pipeline,
      playhead: this.#playhead,
      writesFiles: this.plan.outputs.length > 0,
      started: this.started,
      ending: this.ending,
      awaitsFrames: () => this.#awaitsFrames,
      abandon: () => this.abandon(),
      endIfEmpty: () => this.#endIfEmpty(),
    }, this.#options.drainTimeout).catch((error) => this.fail(error));
  }

  /** Stops without waiting for anything to be finished. */
  abandon(): void {
    if (this.ending.aborted) return;
    this.#stopped = true;
    this.#closeTimeout = CLOSE_TIMEOUT.abandoned;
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

  /** The files that split recordings are writing now, if there are such recordings. */
  recording(): string[] | undefined {
    return this.#outputs.segments.current;
  }

  /** What it is doing now. */
  async status(): Promise<Status> {
    const { statusOf } = await import("./status.ts");
    const since = (time: number) => Math.max(0, Math.round(time - this.#began));
    const lastMessage = (element: string) => this.#messages.lastOf(element);
    const failures = this.#casualties.errors;
    const [{ segments }, pipeline] = [this.#outputs, this.#live("give a status")];
    return {
      uptime: since(performance.now()),
      ...statusOf({ plan: this.plan, pipeline, lastMessage, segments, failures }),
      warningCount: this.#run.warnings.count,
      warnings: this.#run.warnings.latest.map((each) => ({ ...each, at: since(each.at) })),
    };
  }

  /** The frame that a sink has last been given. */
  async lastFrame(): Promise<{ caps: string; data: Uint8Array }> {
    const { lastFrameOf } = await import("./status.ts");
    const last = lastFrameOf(this.plan, this.#live("take a snapshot"));
    if (typeof last !== "string") return last;
    throw new PipelineError(`Cannot take a snapshot: ${last}.`, { kind: "other" });
  }

  /** The messages so far and to come, without secrets. */
  messages(): AsyncGenerator<Message, void, undefined> {
    return this.#messages.read();
  }
}
