/**
 * How a stop goes: when the stream is ended, and how long each step may take.
 * @module
 */
import type { Pipeline } from "../../ffi/mod.ts";
import { delay } from "./delay.ts";
import type { Playhead } from "./playhead.ts";
import { skipReadAhead } from "./read_ahead.ts";
import { hasOutsideSource, hasSilentSource } from "./silence.ts";

/** A muxer that moves its index to the front copies the whole file, so files get longer. */
const DRAIN_TIMEOUT = { plain: 10_000, files: 60_000 };
/** How long a stop waits for the pipeline to be playing, and so for a file to have a frame. */
const START_TIMEOUT = { plain: 1000, files: 10_000, filesFromOutside: 2000 };
/** How long a stop waits for first data from outside, in turns that a busy script delays. */
const SILENCE = { turns: 10, each: 50 };
/** How long a stop lets a file play on from what was read ahead. */
const READ_AHEAD_TIMEOUT = 1000;

/** A run, as a stop sees it. */
export interface Drainable {
  readonly pipeline: Pipeline;
  readonly playhead: Playhead;
  readonly writesFiles: boolean;
  readonly started: Promise<void>;
  readonly ending: AbortSignal;
  /** Whether a file has yet to get its first frame, whatever the state says. */
  awaitsFrames(): boolean;
  /** Called when the time is up, or the run has ended. */
  abandon(): void;
  /** Called when a source has been found silent. */
  endIfEmpty(): void;
}

/** An EOS does not pass an element that still waits for its first data, so none is waited for. */
async function watchSilence(run: Drainable): Promise<void> {
  for (let turn = 0; turn < SILENCE.turns; turn++) await delay(SILENCE.each, run.ending);
  if (!run.ending.aborted && hasSilentSource(run.pipeline)) run.endIfEmpty();
}

/** Ends the stream, and resolves when the run has ended or `timeout` milliseconds have passed. */
export async function drain(run: Drainable, timeout?: number): Promise<void> {
  await Promise.all([watchSilence(run), endStream(run, timeout)]);
}

async function endStream(run: Drainable, timeout?: number): Promise<void> {
  const { pipeline, ending } = run;
  const kind = run.writesFiles ? "files" : "plain";
  timeout ??= DRAIN_TIMEOUT[kind];
  const deadline = delay(timeout, ending).then(() => run.abandon());
  await run.started;
  const start = run.writesFiles && !ending.aborted && hasOutsideSource(pipeline)
    ? "filesFromOutside"
    : kind;
  if (!ending.aborted) await pipeline.setState("playing");
  // An EOS that is sent on the way to playing can hold the lock that is needed to get there.
  const patience = performance.now() + Math.min(START_TIMEOUT[start], timeout / 2);
  const isReady = () => pipeline.state === "playing" && !run.awaitsFrames();
  while (!ending.aborted && !isReady() && performance.now() < patience) await delay(2, ending);
  if (!ending.aborted) await pipeline.sendEos();
  // What a live source has buffered is worth waiting for.
  const isFile = await run.playhead.query("duration");
  await delay(Math.min(isFile ? READ_AHEAD_TIMEOUT : Infinity, timeout / 2), ending);
  if (!ending.aborted) await skipReadAhead(pipeline);
  await deadline;
}
