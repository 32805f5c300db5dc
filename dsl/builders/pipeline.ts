/**
 * The pipeline class: where the language meets the runtime.
 * @module
 */
import * as runtime from "../../runtime/mod.ts";
import { PipelineError } from "../../runtime/diagnostics/errors.ts";
import { compile } from "../compiler/compile.ts";
import { call, type Graph, type InputNode } from "../calls/graph.ts";
import { streamFormat } from "../calls/sinks/stream.ts";
import { CALLS } from "../calls/table.ts";
import { graphs } from "./handles.ts";
import { graphJson, type Json } from "../file/json.ts";
import { escapeMarkup, unescapeMarkup } from "../values/markup.ts";
import { propertyName } from "../values/names.ts";
import type { Duration, StreamEncoding } from "../generated/options.ts";
import { OptionError, validate } from "../values/validate.ts";
import { checkProperties, type Properties, toSettings } from "../values/properties.ts";
import { duration, path } from "../values/schemas.ts";
import { checkOptions, framesOptions, runOptions } from "./run_options.ts";
import { milliseconds } from "../values/time.ts";

/** Options of {@link Pipeline.check}. */
export interface CheckOptions {
  /** Further directories to load GStreamer plugins from. By default, there are none. */
  readonly pluginDirs?: readonly string[];
  /** It is called with each warning. If it throws, the run fails with that. By default, warnings go to standard error. */
  readonly onWarning?: (warning: runtime.Warning) => void;
  /** Whether the first warning fails the run, so that no file is replaced. The default is `false`. */
  readonly strict?: boolean;
}

/** Options of `.frames()`. */
export interface FramesOptions extends CheckOptions {
  /** When it aborts, the pipeline stops in good order. By default, there is none. */
  readonly signal?: AbortSignal;
}

/** Options of `.stream()`: those of its run, and how its video is encoded. */
export interface StreamOptions extends FramesOptions, StreamEncoding {}

/** Options of {@link Pipeline.start}. */
export interface StartOptions extends FramesOptions {
  /** It is called about five times a second, and once more at the end. If it throws or rejects, the run fails. By default, nothing is called. */
  readonly onProgress?: (progress: runtime.Progress) => void;
  /** How long a stop may take before the pipeline is torn down. By default, it is 10 s, or 60 s with a file to finish. */
  readonly drainTimeout?: Duration;
}

/** Options of {@link Pipeline.run}. Without a `signal`, SIGINT, SIGTERM and SIGHUP stop the pipeline. */
export type RunOptions = StartOptions;

/** An element of a running pipeline. */
export interface LiveElement {
  /**
   * Reads a property.
   *
   * ```ts
   * import { sink, src } from "gstpipe";
   *
   * await using running = await src.test({ name: "bars", live: true }).to(sink.fake()).start();
   * console.log(running.element("bars").get("pattern"));
   * ```
   */
  get(property: string): runtime.Value;
  /**
   * Sets these properties, or none of them if one is wrong.
   *
   * ```ts
   * import { sink, src } from "gstpipe";
   *
   * await using running = await src.test({ name: "bars", live: true }).to(sink.fake()).start();
   * running.element("bars").set({ pattern: "ball" });
   * ```
   */
  set(properties: Properties): void;
}

/** A pipeline that has been started. `await using` stops it. */
export interface RunningPipeline extends AsyncDisposable {
  /** It settles when the run has ended and its outputs are in place, or rejects with a `PipelineError`. */
  readonly done: Promise<runtime.RunResult>;
  /**
   * Ends the stream, so that outputs are finished, and gives `done`.
   *
   * ```ts
   * import { sink, src } from "gstpipe";
   *
   * const running = await src.test({ live: true }).to(sink.fake()).start();
   * const { outputs, warnings } = await running.stop();
   * ```
   */
  stop(): Promise<runtime.RunResult>;
  /**
   * Pauses the pipeline.
   *
   * ```ts
   * import { sink, src } from "gstpipe";
   *
   * const job = src.test({ duration: "1m" }).to(sink.fake({ sync: true }));
   * await using running = await job.start();
   * await running.pause();
   * ```
   */
  pause(): Promise<void>;
  /**
   * Plays on after a pause.
   *
   * ```ts
   * import { sink, src } from "gstpipe";
   *
   * const job = src.test({ duration: "1m" }).to(sink.fake({ sync: true }));
   * await using running = await job.start();
   * await running.pause();
   * await running.play();
   * ```
   */
  play(): Promise<void>;
  /**
   * Jumps to a time such as `"1:30"`, or to a number of milliseconds as `position` gives it.
   *
   * ```ts
   * import { sink, src } from "gstpipe";
   *
   * const job = src.test({ duration: "1m" }).to(sink.fake({ sync: true }));
   * await using running = await job.start();
   * await running.seek("30s");
   * ```
   */
  seek(position: Duration | number): Promise<void>;
  /**
   * Gives how far it has played, in milliseconds, if that is known.
   *
   * ```ts
   * import { sink, src } from "gstpipe";
   *
   * const job = src.test({ duration: "1m" }).to(sink.fake({ sync: true }));
   * await using running = await job.start();
   * console.log(await running.position());
   * ```
   */
  position(): Promise<number | undefined>;
  /**
   * Gives its length in milliseconds, if that is known.
   *
   * ```ts
   * import { sink, src } from "gstpipe";
   *
   * const job = src.test({ duration: "1m" }).to(sink.fake({ sync: true }));
   * await using running = await job.start();
   * console.log(await running.duration());
   * ```
   */
  duration(): Promise<number | undefined>;
  /**
   * Yields its messages from the start, until it ends. A reader that falls 1,000 behind loses the
   * oldest.
   *
   * ```ts
   * import { sink, src } from "gstpipe";
   *
   * await using running = await src.test({ numBuffers: 2 }).to(sink.fake()).start();
   * for await (const message of running.messages()) {
   *   if (message.type === "eos") console.log("That was all.");
   * }
   * ```
   */
  messages(): AsyncGenerator<runtime.Message, void, undefined>;
  /**
   * Tells whether frames flow, what each fallback shows, how each sink fares, and the last
   * warnings.
   *
   * ```ts
   * import { sink, src } from "gstpipe";
   *
   * await using running = await src.test({ live: true }).to(sink.fake()).start();
   * console.log(await running.status());
   * ```
   */
  status(): Promise<runtime.Status>;
  /**
   * Gives the present picture as a JPEG. Of video that is copied, it is the last keyframe.
   *
   * ```ts
   * import { sink, src } from "gstpipe";
   *
   * await using running = await src.test({ live: true }).to(sink.fake()).start();
   * const jpeg = await running.snapshot();
   * ```
   */
  snapshot(): Promise<Uint8Array<ArrayBuffer>>;
  /**
   * Gives the element that has this `name`, whose properties can be read and set.
   *
   * ```ts
   * import { sink, src } from "gstpipe";
   *
   * const job = src.color("navy", { live: true }).text("Soon", { name: "title" }).to(sink.fake());
   * await using running = await job.start();
   * running.element("title").set({ text: "Now" });
   * ```
   */
  element(name: string): LiveElement;
}

function liveElement(session: runtime.Session, name: string): LiveElement {
  session.elements.find(name)[Symbol.dispose]();
  const isPlainText = (key: string) => key === "text" && session.plan.plainText.includes(name);
  return {
    get(property) {
      const value = session.elements.get(name, propertyName(property));
      return isPlainText(property) ? unescapeMarkup(String(value)) : value;
    },
    set(properties) {
      const settings = Object.entries(toSettings(checkProperties(`${name}.set`, properties)));
      session.elements.set(
        name,
        settings.map((
          [key, value],
        ) => [key, isPlainText(key) ? escapeMarkup(String(value ?? "")) : value]),
      );
    },
  };
}

async function snapshotOf(session: runtime.Session): Promise<Uint8Array<ArrayBuffer>> {
  const { snapshotJob } = await import("./snapshot.ts");
  const pictures = runtime.frames(snapshotJob(await session.lastFrame()), { onWarning() {} });
  for await (const { data } of pictures) return data.slice();
  const message = "Cannot take a snapshot: the last keyframe cannot be decoded alone.";
  throw new PipelineError(message, { kind: "other" });
}

/** The public face of a session. */
export function control(session: runtime.Session): RunningPipeline {
  let watched = false;
  const running: RunningPipeline = {
    get done() {
      watched = true;
      return session.done;
    },
    stop() {
      session.stop();
      return running.done;
    },
    pause: () => session.pause(),
    play: () => session.play(),
    seek: async (position) =>
      await session.seek(
        typeof position === "number"
          ? position
          : milliseconds(validate("seek", "the position", duration, position)),
      ),
    position: () => session.position(),
    duration: () => session.duration(),
    messages: () => session.messages(),
    status: () => session.status(),
    snapshot: () => snapshotOf(session),
    element: (name) => liveElement(session, name),
    async [Symbol.asyncDispose]() {
      session.stop();
      // A failure is thrown here only if nothing else has had the chance to see it.
      await (watched ? session.done.catch(() => {}) : session.done);
    },
  };
  return running;
}

function compiler(graph: Graph): runtime.Compile {
  if (graph.length === 0) throw new OptionError("A branch runs only as a part of its pipeline");
  return (host) => compile(graph, host);
}

function timed({ drainTimeout, ...options }: StartOptions): runtime.Options {
  return { ...options, drainTimeout: drainTimeout ? milliseconds(drainTimeout) : undefined };
}

/** Chains with their ends. It is a description: each `run` or `start` builds it anew. */
export class Pipeline {
  readonly #graph: Graph;

  /** Pipelines come from `.to()`, `launch`, `pipeline` and `loadPipeline`. */
  constructor(graph: Graph) {
    this.#graph = graph;
    if (graph.length > 0) graphs.set(this, graph);
    Object.freeze(this);
  }

  /**
   * Gives the launch string. It needs no permission and no GStreamer.
   *
   * ```ts
   * import { sink, src } from "gstpipe";
   *
   * console.log(String(src.test().to(sink.fake()))); // videotestsrc ! fakesink
   * ```
   */
  toString(): string {
    return compile(this.#graph).launch;
  }

  /**
   * Gives the same pipeline as the data of a pipeline file.
   *
   * ```ts
   * import { sink, src } from "gstpipe";
   *
   * console.log(JSON.stringify(src.image("slate.png").to(sink.display())));
   * ```
   */
  toJSON(): { [key: string]: Json } {
    return graphJson(this.#graph);
  }

  /**
   * Rejects with a `CheckError` that lists all that would stop it from running. It plays and writes
   * nothing.
   *
   * ```ts
   * import { sink, src } from "gstpipe";
   *
   * await src.test({ duration: "5s" }).to(sink.file("bars.mp4")).check();
   * ```
   */
  async check(options: CheckOptions = {}): Promise<void> {
    await runtime.check(
      compiler(this.#graph),
      validate("check", "the options", checkOptions, options),
    );
  }

  /**
   * Checks the pipeline and runs it to its end. A stop finishes the outputs, and is no failure.
   * Without a `signal`, SIGINT, SIGTERM and SIGHUP stop it.
   *
   * ```ts
   * import { sink, src } from "gstpipe";
   *
   * const job = src.test({ duration: "1s" }).to(sink.fake());
   * await job.run({ onProgress: ({ position }) => console.log(position) });
   * ```
   */
  async run(options: RunOptions = {}): Promise<runtime.RunResult> {
    validate("run", "the options", runOptions, options);
    return await runtime.run(compiler(this.#graph), timed(options));
  }

  /**
   * Checks the pipeline and starts it, and leaves the rest to the caller. `await using` stops it.
   *
   * ```ts
   * import { sink, src } from "gstpipe";
   *
   * await using running = await src.test({ live: true }).to(sink.fake()).start();
   * console.log(await running.position());
   * ```
   */
  async start(options: StartOptions = {}): Promise<RunningPipeline> {
    validate("start", "the options", runOptions, options);
    const steering = { ...timed(options), watching: "if it can" } as const;
    return control(await runtime.start(compiler(this.#graph), steering));
  }
}

/** Runs a graph that ends in a `frames` node. */
export function readFrames(
  graph: Graph,
  options: FramesOptions = {},
): AsyncGenerator<runtime.Frame, void, undefined> {
  return runtime.frames(
    compiler(graph),
    validate(".frames", "the options", framesOptions, options),
  );
}

/** Runs a chain into a muxer, as its bytes are read. */
export function readStream(
  chain: InputNode,
  format: string,
  options: StreamOptions = {},
): ReadableStream<Uint8Array> {
  validate(".stream", "the format", streamFormat, format);
  const { pluginDirs, onWarning, strict, signal, ...encoding } = options;
  const own = validate(".stream", "the options", CALLS.sink.stream.options!, encoding);
  const run = { pluginDirs, onWarning, strict, signal };
  return runtime.stream(
    compiler([{ ...chain, to: [call("stream", format, own)] }]),
    validate(".stream", "the options", framesOptions, run),
  );
}

/**
 * Gives the length and the tracks of a video, a sound or a picture, at a path or a URL. It rejects
 * with a `PipelineError` if that cannot be read.
 *
 * ```ts
 * import { probe } from "gstpipe";
 *
 * const { duration, tracks } = await probe("examples/media/tune.mp3");
 * ```
 */
export async function probe(media: string | URL): Promise<runtime.MediaSummary> {
  const location = media instanceof URL ? media.href : media;
  return await runtime.probe(validate("probe", "the path", path, location));
}
