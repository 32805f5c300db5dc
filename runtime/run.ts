/**
 * The four ways to use a plan: check it, start it, run it, or read its frames. And a look at media.
 * @module
 */
import type { Frame } from "../ffi/data/frame.ts";
import { init, LibraryError, type Pipeline } from "../ffi/mod.ts";
import { build, verify } from "./check/build.ts";
import { PipelineError } from "./diagnostics/errors.ts";
import { FOLDER_FLAGS } from "./outputs/files.ts";
import { sentenceRedactor } from "./diagnostics/redact.ts";
import { type WarningOptions, Warnings } from "./diagnostics/warnings.ts";
import { Outputs } from "./outputs/outputs.ts";
import type { Compile, Plan, Problem } from "./plan.ts";
import type { MediaSummary } from "./probe.ts";
import { scanDirectories } from "./plugin/load.ts";
import { admit, requireRoom } from "./session/admission.ts";
import { delay } from "./session/delay.ts";
import type { Prepared } from "./session/closing.ts";
import { type RunResult, Session, type SessionOptions } from "./session/session.ts";
import { underSignals } from "./session/signals.ts";
import { compileHere, type Watching } from "./host/answers.ts";

const NAME_ATTEMPTS = 100;
/** How long a stop waits for a look at the inputs, which a silent server draws out. */
const PLAN_TIMEOUT = 1000;

/** How to prepare and steer a pipeline. */
export interface Options extends SessionOptions, WarningOptions {
  readonly pluginDirs?: readonly string[];
  readonly watching?: Watching;
  /** Nobody can pause it, so other runs may wait for it to end. */
  readonly isUnsteered?: boolean;
}

function explainSetUp(cause: unknown): unknown {
  const isDenied = cause instanceof Deno.errors.NotCapable;
  if (!isDenied && !(cause instanceof LibraryError)) return cause;
  if (Deno.permissions.querySync({ name: "ffi" }).state !== "granted") {
    const message = "Deno may not load GStreamer. Run with --allow-ffi, with no path after it.";
    return new PipelineError(message, { kind: "permission", cause });
  }
  const message = isDenied
    ? `${cause.message.replace(/, run again.*/, "")}. ${FOLDER_FLAGS}.`
    : cause.message;
  return new PipelineError(message, { kind: isDenied ? "permission" : "missing-library", cause });
}

/** The plan for this machine, with GStreamer and the user's plugins loaded. */
export async function planFor(
  compile: Compile,
  { pluginDirs = [], watching }: Options,
  outputs?: Outputs,
): Promise<Plan> {
  try {
    requireRoom();
    init();
    scanDirectories(pluginDirs);
    return await compileHere(compile, outputs, watching);
  } catch (cause) {
    throw explainSetUp(cause);
  }
}

/** What is in the media at a path or a URL. */
export async function probe(location: string): Promise<MediaSummary> {
  try {
    requireRoom();
    init();
    return await (await import("./probe.ts")).summaryOf(location);
  } catch (cause) {
    throw explainSetUp(cause);
  }
}

async function tell(plan: Plan, found: readonly Problem[], warnings: Warnings): Promise<void> {
  for (const { message } of found) {
    await warnings.add({ message: sentenceRedactor(plan.secrets)(message) });
  }
}

/** Builds the pipeline, and tells of the plan's warnings if there is nothing worse. */
async function buildAndWarn(plan: Plan, warnings: Warnings): Promise<Pipeline> {
  const { pipeline, warnings: found } = await build(plan);
  try {
    await tell(plan, found, warnings);
    return pipeline;
  } catch (error) {
    await pipeline.close();
    throw error;
  }
}

/** Rejects with all that would stop the pipeline from running. */
export async function check(compile: Compile, options: Options): Promise<void> {
  const plan = await planFor(compile, options);
  await tell(plan, await verify(plan), new Warnings(options));
}

/** Gives `work`, or rejects with the signal's reason if it goes on for long after an abort. */
async function unlessStopped<T>(work: Promise<T>, signal?: AbortSignal): Promise<T> {
  if (!signal) return await work;
  const done = new AbortController();
  const late = delay(Infinity, AbortSignal.any([signal, done.signal]))
    .then(() => delay(PLAN_TIMEOUT, done.signal))
    .then(() => Promise.reject(signal.reason));
  try {
    return await Promise.race([work, late]);
  } finally {
    done.abort();
  }
}

/** Builds the pipeline and makes its files, or else leaves nothing of either. */
async function open(plan: Plan, outputs: Outputs, warnings: Warnings): Promise<Pipeline> {
  const pipeline = await buildAndWarn(plan, warnings);
  try {
    await outputs.open(plan, pipeline);
    return pipeline;
  } catch (error) {
    await pipeline.close();
    outputs.discard();
    outputs.release();
    throw error;
  }
}

/** Prepares a run once there is room for it. A recording's name may be taken meanwhile. */
async function prepare(compile: Compile, options: Options): Promise<Prepared & { leave(): void }> {
  const { signal } = options;
  const warnings = new Warnings(options);
  for (let attempt = 1;; attempt++) {
    const outputs = new Outputs();
    let leave: (() => void) | undefined;
    try {
      const plan = await unlessStopped(planFor(compile, options, outputs), signal);
      leave = await admit(plan, signal);
      return { plan, pipeline: await open(plan, outputs, warnings), outputs, warnings, leave };
    } catch (error) {
      leave?.();
      outputs.release();
      const isTaken = error instanceof Error && error.cause instanceof Deno.errors.AlreadyExists;
      if (!isTaken || attempt === NAME_ATTEMPTS) throw error;
    }
  }
}

/** Checks the pipeline and starts it. A signal that has aborted by then rejects with its reason. */
export async function start(
  compile: Compile,
  options: Options,
  linger?: Promise<void>,
): Promise<Session> {
  options.signal?.throwIfAborted();
  const { leave, ...prepared } = await prepare(compile, options);
  const session = new Session(prepared, options, linger);
  const { duration, outputs, supplies } = prepared.plan;
  const isFinite = duration !== undefined || ["replace", "series"].includes(outputs[0]?.mode);
  const endsByItself = options.isUnsteered && isFinite && supplies.length === 0;
  (endsByItself ? session.done : session.underWay()).then(leave, leave);
  if (options.signal?.aborted) session.stop();
  await session.started;
  return session;
}

/** Runs the pipeline to its end. Without a `signal`, SIGINT, SIGTERM and SIGHUP stop it and exit. */
export async function run(compile: Compile, given: Options): Promise<RunResult> {
  const options = { ...given, isUnwatched: !given.onProgress, isUnsteered: true };
  if (options.signal) return await (await start(compile, options)).done;
  const interrupted = new AbortController();
  let session: Session | undefined;
  const target = { stop: () => interrupted.abort(), abandon: () => session?.abandon() };
  return await underSignals(target, async () => {
    session = await start(compile, { ...options, signal: interrupted.signal });
    return await session.done;
  });
}

/** Runs the pipeline for as long as its frames are taken. */
export async function* frames(
  compile: Compile,
  options: Options,
): AsyncGenerator<Frame, void, undefined> {
  const { pullFrames } = await import("../ffi/data/appsink.ts");
  const left = Promise.withResolvers<void>();
  const session = await start(compile, options, left.promise);
  const failed = new AbortController();
  session.done.then(() => failed.abort(), (error) => failed.abort(error));
  let whole = false;
  try {
    using appsink = session.elements.find(session.plan.frameSink!);
    yield* pullFrames(appsink, { signal: failed.signal });
    whole = true;
  } finally {
    // Other branches may have files to finish. Otherwise nothing is lost by stopping at once.
    if (!whole && session.plan.outputs.length === 0) session.abandon();
    else if (!whole) {
      if (!session.ending.aborted) {
        session.elements.set(session.plan.frameSink!, [["drop", true], ["wait-on-eos", false]]);
      }
      session.stop();
    }
    left.resolve();
    await session.done;
  }
}
