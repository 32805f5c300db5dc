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
  /** Further directories to load GStreamer plugins from. */
  readonly pluginDirs?: readonly string[];
  /** Gets each warning, in place of standard error. If it throws, the run fails with that. */
  readonly onWarning?: (warning: runtime.Warning) => void;
  /** Makes the first warning fail the run, so that no file is replaced. */
  readonly strict?: boolean;
}

/** Options of `.frames()`. */
export interface FramesOptions extends CheckOptions {
  /** Stops the pipeline in good order when it aborts. */
  readonly signal?: AbortSignal;
}

/** Options of `.stream()`: those of its run, and how its video is encoded. */
export interface StreamOptions extends FramesOptions, StreamEncoding {}

/** Options of {@link Pipeline.start}. */
export interface StartOptions extends FramesOptions {
  /** Called about five times a second, and once more at the end. If it throws or rejects, the run fails. */
  readonly onProgress?: (progress: runtime.Progress) => void;
  /** How long a stop may take before the pipeline is torn down: 10 s, or 60 s with a file to finish. */
  readonly drainTimeout?: Duration;
}

/** Options of {@link Pipeline.run}. Without a `signal`, SIGINT, SIGTERM and SIGHUP stop the pipeline. */
export type RunOptions = StartOptions;

/** An element of a running pipeline. */
export interface LiveElement {
  /** Reads a property. */
  get(property: string): runtime.Value;
  /** Sets these properties, or none of them if one is wrong. */
  set(properties: Properties): void;
}

/** A pipeline that has been started. `await using` stops it. */
export interface RunningPipeline extends AsyncDisposable {
  /** Settles when it has ended and its outputs are in place; rejects with a `PipelineError`. */
  readonly done: Promise<runtime.RunResult>;
  /** Ends the stream, so that outputs are finished, and gives `done`. */
  stop(): Promise<runtime.RunResult>;
  /** Pauses it. */
  pause(): Promise<void>;
  /** Plays on. */
  play(): Promise<void>;
  /** Jumps to a time such as `"1:30"`, or to a number of milliseconds as `position` gives it. */
  seek(position: Duration | number): Promise<void>;
  /** How far it has played, in milliseconds, if that is known. */
  position(): Promise<number | undefined>;
  /** Its length in milliseconds, if that is known. */
  duration(): Promise<number | undefined>;
  /** Its messages from the start, until it ends. A reader that falls 1,000 behind loses the oldest. */
  messages(): AsyncGenerator<runtime.Message, void, undefined>;
  /** Whether frames flow, what each fallback shows, how each sink fares, and the last warnings. */
  status(): Promise<runtime.Status>;
  /** The picture now, as a JPEG. Of video that is copied, it is the last keyframe. */
  snapshot(): Promise<Uint8Array<ArrayBuffer>>;
  /** The element that was given this `name`. */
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

  /** The launch string. It needs no permission and no GStreamer. */
  toString(): string {
    return compile(this.#graph).launch;
  }

  /** The same pipeline as the data of a pipeline file. */
  toJSON(): { [key: string]: Json } {
    return graphJson(this.#graph);
  }

  /** Rejects with a `CheckError` that lists all that would stop it from running. Writes nothing. */
  async check(options: CheckOptions = {}): Promise<void> {
    await runtime.check(
      compiler(this.#graph),
      validate("check", "the options", checkOptions, options),
    );
  }

  /** Checks it and runs it to its end. A stop finishes the outputs, and is no failure. */
  async run(options: RunOptions = {}): Promise<runtime.RunResult> {
    validate("run", "the options", runOptions, options);
    return await runtime.run(compiler(this.#graph), timed(options));
  }

  /** Checks it and starts it, and leaves the rest to the caller. */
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
 * The length and the tracks of a video, a sound or a picture, at a path or a URL. Rejects with a
 * `PipelineError` if it cannot be read.
 */
export async function probe(media: string | URL): Promise<runtime.MediaSummary> {
  const location = media instanceof URL ? media.href : media;
  return await runtime.probe(validate("probe", "the path", path, location));
}
