// Frames into an appsrc, no faster than the pipeline takes them.
import { C } from "../core/abi.ts";
import { expectType } from "../core/gtype.ts";
import { pointerOf } from "../core/handle.ts";
import { type Pointer, toClockTime } from "../core/memory.ts";
import { stateOf } from "../core/state.ts";
import { Wakeup } from "../loop/wakeup.ts";
import { Element } from "../objects/element.ts";
import { app } from "../symbols/app.ts";
import { gst } from "../symbols/gst.ts";
import { newBuffer, type Timing } from "./buffer.ts";
import { readStructure } from "./value.ts";
import { conform, layoutOf, type Planes, type VideoLayout } from "./video.ts";

/** The bytes of a frame, alone or with their timing and layout. A `Frame` is one. */
export type FrameInput =
  | Uint8Array
  | Uint8ClampedArray
  | (Timing & Partial<Planes> & { data: Uint8Array | Uint8ClampedArray });

const RETRY_MS = 10;

/** Turns frames into buffers of the format that an appsrc announces. */
class Packer {
  readonly #layout?: VideoLayout;
  /** Frames and the nanoseconds that they take, if the caps have a rate. */
  readonly #rate?: [bigint, bigint];
  /** The last timestamp that was given. Later frames count from it, so they never drift. */
  #origin = 0n;
  #index = 0n;

  constructor(source: Pointer) {
    const caps = app.gst_app_src_get_caps(source);
    if (!caps) return;
    this.#layout = layoutOf(caps);
    const structure = gst.gst_caps_is_fixed(caps) ? gst.gst_caps_get_structure(caps, 0) : null;
    const rate = structure &&
      /^([1-9]\d*)\/(\d+)$/.exec(`${readStructure(structure).fields.framerate}`);
    if (rate) this.#rate = [BigInt(rate[1]), BigInt(rate[2]) * 1_000_000_000n];
    gst.gst_mini_object_unref(caps);
  }

  #timeOf(index: bigint): bigint {
    return this.#origin + index * this.#rate![1] / this.#rate![0];
  }

  pack(input: FrameInput): Pointer {
    const frame = ArrayBuffer.isView(input) ? { data: input } : input;
    if (!ArrayBuffer.isView(frame?.data)) {
      throw new TypeError("Cannot use this as a frame: give a Uint8Array, or { data } holding one");
    }
    const { buffer, byteOffset, byteLength } = frame.data;
    if (byteLength === 0) {
      throw new RangeError("Cannot use an empty frame. To keep one from another loop, copy() it");
    }
    const bytes = new Uint8Array(buffer, byteOffset, byteLength);
    const data = this.#layout ? conform(bytes, frame, this.#layout) : bytes;

    let [pts, duration] = [toClockTime(frame.timestamp), toClockTime(frame.duration)];
    if (this.#rate) {
      if (frame.timestamp !== undefined) [this.#origin, this.#index] = [pts, 0n];
      pts = this.#timeOf(this.#index++);
      if (frame.duration === undefined) duration = this.#timeOf(this.#index) - pts;
      else [this.#origin, this.#index] = [pts + duration, 0n];
    }
    return newBuffer(data, pts, duration);
  }
}

function isFull(source: Pointer): boolean {
  const limit = app.gst_app_src_get_max_bytes(source);
  return limit > 0n && app.gst_app_src_get_current_level_bytes(source) >= limit;
}

function isStopped(source: Pointer): boolean {
  const state = stateOf(source);
  return state === "null" || state === "ready";
}

/** Takes over `buffer`. Resolves to whether the source wants more. */
async function push(source: Pointer, buffer: Pointer): Promise<boolean> {
  try {
    for (;;) {
      const flow = app.gst_app_src_push_buffer(source, gst.gst_mini_object_ref(buffer));
      if (flow !== C.GST_FLOW_FLUSHING || isStopped(source)) return flow === C.GST_FLOW_OK;
      // A seek flushes for a moment, and nothing announces the end of that.
      await new Promise((resolve) => setTimeout(resolve, RETRY_MS));
    }
  } finally {
    gst.gst_mini_object_unref(buffer);
  }
}

/** Like `promise`, but it rejects as soon as `signal` aborts. */
function abortable<T>(promise: Promise<T>, signal?: AbortSignal): Promise<T> {
  if (!signal) return promise;
  return new Promise((resolve, reject) => {
    const abort = () => reject(signal.reason);
    if (signal.aborted) abort();
    signal.addEventListener("abort", abort);
    promise.then(resolve, reject).finally(() => signal.removeEventListener("abort", abort));
  });
}

/**
 * Copies frames into a started appsrc that has `caps` and `format=time`, then sends EOS. The next
 * frame is asked for only while less than `max-bytes` is queued. A frame without a timestamp
 * follows the one before at the caps' rate. It resolves early if the source is stopped, and
 * rejects with the error of `frames`, with a `RangeError` for a wrong size, or when `signal` aborts.
 *
 * ```ts
 * import { parseLaunch, pushFrames } from "gstpipe/gst";
 *
 * await using pipeline = parseLaunch(
 *   "appsrc name=in format=time caps=video/x-raw,format=RGBA,width=1,height=1 ! fakesink",
 * );
 * using input = pipeline.element("in")!;
 * await pipeline.setState("playing");
 * await pushFrames(input, [{ data: Uint8Array.of(255, 0, 0, 255), timestamp: 0 }]);
 * ```
 */
export async function pushFrames(
  appsrc: Element,
  frames: Iterable<FrameInput> | AsyncIterable<FrameInput>,
  { signal }: { signal?: AbortSignal } = {},
): Promise<void> {
  const source = pointerOf(appsrc, Element);
  expectType(source, "GstAppSrc", "an appsrc");
  signal?.throwIfAborted();
  appsrc.set("block", false);
  appsrc.set("emit-signals", true);
  using wakeup = new Wakeup(source, ["need-data"]);
  const packer = new Packer(source);
  const iterator = async function* () {
    yield* frames;
  }();
  try {
    while (!isStopped(source)) {
      const next = await abortable(iterator.next(), signal);
      if (next.done) return void app.gst_app_src_end_of_stream(source);
      if (!await push(source, packer.pack(next.value))) return;
      if (wakeup.overdue) await wakeup.giveTurn();
      while (isFull(source) && !isStopped(source) && !signal?.aborted) await wakeup.wait(signal);
      signal?.throwIfAborted();
    }
  } finally {
    // A producer that is stuck cannot be closed until it yields, so an abort does not wait for it.
    await abortable(iterator.return(), signal);
  }
}
