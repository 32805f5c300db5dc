/**
 * The four ways to use a plan: check it, start it, run it, or read its frames.
 * @module
 */
import type { Frame } from "../ffi/data/frame.ts";
import { init, LibraryError, type Pipeline } from "../ffi/mod.ts";
import { build } from "./check/build.ts";
import { PipelineError } from "./diagnostics/errors.ts";
import { FOLDER_FLAGS } from "./outputs/files.ts";
import { sentenceRedactor } from "./diagnostics/redact.ts";
import { type WarningOptions, Warnings } from "./diagnostics/warnings.ts";
import { Outputs } from "./outputs/outputs.ts";
import type { Compile, Plan } from "./plan.ts";
import { scanDirectories } from "./plugin/load.ts";
import { type Prepared, type RunResult, Session, type SessionOptions } from "./session/session.ts";
import { underSignals } from "./session/signals.ts";
import { compileHere } from "./host/answers.ts";

const NAME_ATTEMPTS = 100;

/** How to prepare and steer a pipeline. */
export interface Options extends SessionOptions, WarningOptions {
  readonly pluginDirs?: readonly string[];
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
  { pluginDirs = [] }: Options,
  outputs?: Outputs,
): Promise<Plan> {
  try {
    init();
    scanDirectories(pluginDirs);
    return await compileHere(compile, outputs);
  } catch (cause) {
    throw explainSetUp(cause);
  }
}

/** Builds the pipeline, and tells of the plan's warnings if there is nothing worse. */
async function buildAndWarn(plan: Plan, warnings: Warnings): Promise<Pipeline> {
  const pipeline = await build(plan);
  try {
    for (const { message } of plan.warnings) {
      await warnings.add({ message: sentenceRedactor(plan.secrets)(message) });
    }
    return pipeline;
  } catch (error) {
    await pipeline.close();
    throw error;
  }
}

/** Rejects with all that would stop the pipeline from running. */
export async function check(compile: Compile, options: Options): Promise<void> {
  const plan = await planFor(compile, options);
  await using _pipeline = await buildAndWarn(plan, new Warnings(options));
}

/** Builds the pipeline and makes its files. A recording's name may be taken meanwhile. */
async function prepare(compile: Compile, options: Options): Promise<Prepared> {
  const warnings = new Warnings(options);
  for (let attempt = 1;; attempt++) {
    const outputs = new Outputs();
    const plan = await planFor(compile, options, outputs);
    const pipeline = await buildAndWarn(plan, warnings);
    try {
      await outputs.open(plan, pipeline);
      return { plan, pipeline, outputs, warnings };
    } catch (error) {
      await pipeline.close();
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
  const session = new Session(await prepare(compile, options), options, linger);
  if (options.signal?.aborted) session.stop();
  await session.started;
  return session;
}

/** Runs the pipeline to its end. Without a `signal`, SIGINT and SIGTERM stop it and then exit. */
export async function run(compile: Compile, given: Options): Promise<RunResult> {
  const options = { ...given, isUnwatched: !given.onProgress };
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
