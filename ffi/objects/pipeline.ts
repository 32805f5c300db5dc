import { C, ENUMS, nameIn } from "../core/abi.ts";
import { DisposedError, ParseError } from "../core/errors.ts";
import { isA, takeObjects, unref } from "../core/gtype.ts";
import { adopt, pointerOf } from "../core/handle.ts";
import { addressOf } from "../core/library.ts";
import {
  cString,
  OutPointer,
  type Pointer,
  takeError,
  takeString,
  toClockTime,
} from "../core/memory.ts";
import type { State, StateChange } from "../core/state.ts";
import type { Message } from "../data/message.ts";
import { Bus } from "../loop/bus.ts";
import { holding, lanes } from "../loop/lanes.ts";
import { stopWithWorker } from "../loop/orphans.ts";
import { changeState, releaseElement } from "../loop/state_change.ts";
import { requireDescriptors } from "../loop/waiter.ts";
import { glib } from "../symbols/glib.ts";
import { GST, gst } from "../symbols/gst.ts";
import { Element, inTurn } from "./element.ts";

/** The most messages delivered after a change of state. It ends the loop under a flood. */
const BACKLOG = 10_000;

/** Makes every streaming thread of a bin return, whatever it was waiting for. */
async function unblock(bin: Pointer): Promise<void> {
  for (const element of takeObjects(gst.gst_bin_iterate_recurse(bin))) {
    for (const pad of takeObjects(gst.gst_element_iterate_sink_pads(element))) {
      await lanes.teardown.run(() => gst.gst_pad_send_event(pad, gst.gst_event_new_flush_start()));
      unref(pad);
    }
    releaseElement(element);
  }
}

/**
 * A top-level bin with a clock and a bus. From its first change of state until it is back in
 * `null`, it delivers messages and keeps Deno alive. `await using` stops and frees it.
 */
export class Pipeline extends Element implements AsyncDisposable {
  #bus?: Bus;
  #target: State = "null";
  #draining = false;
  #untie?: () => void;
  #closing?: Promise<void>;

  #openBus(): Bus {
    if (this.#closing) throw new DisposedError("Cannot use this Pipeline: it has been closed");
    if (!this.#bus) {
      this.#bus = new Bus(pointerOf(this));
      this.#bus.listeners.add(({ type }) => this.#draining &&= type !== "eos");
    }
    return this.#bus;
  }

  /**
   * Calls `listener` with each message, in order, until the returned function is called.
   *
   * ```ts
   * import { parseLaunch } from "gstpipe/gst";
   *
   * await using pipeline = parseLaunch("videotestsrc name=bars ! fakesink");
   * const stopListening = pipeline.onMessage(({ type }) => console.log(type));
   * await pipeline.setState("ready");
   * stopListening();
   * ```
   */
  onMessage(listener: (message: Message) => void): () => void {
    const { listeners } = this.#openBus();
    listeners.add(listener);
    return () => void listeners.delete(listener);
  }

  /**
   * Changes state off the main thread, after any earlier change, seek or EOS. The messages that
   * the change posted, such as the reason for a failure, are delivered before it resolves.
   *
   * ```ts
   * import { parseLaunch } from "gstpipe/gst";
   *
   * await using pipeline = parseLaunch("videotestsrc name=bars ! fakesink");
   * await pipeline.setState("playing");
   * ```
   */
  override async setState(state: State): Promise<StateChange> {
    const bus = this.#openBus();
    return await inTurn(this, (pipeline) => this.#enter(pipeline, bus, state));
  }

  async #enter(pipeline: Pointer, bus: Bus, state: State): Promise<StateChange> {
    if (state === "null" || state === "ready") {
      // A source that is being sent EOS holds the state lock until its thread is free.
      if (this.#draining) await unblock(pipeline);
      this.#draining = false;
    }
    if (state !== "null") {
      bus.watch();
      this.#untie ??= stopWithWorker(pipeline);
    }
    const result = await changeState(pipeline, state);
    this.#target = state;
    if (state === "null") {
      bus.unwatch();
      this.#untie?.();
      this.#untie = undefined;
    }
    bus.deliver(BACKLOG);
    return result;
  }

  /**
   * Asks the sources to finish, and plays on if paused. An `eos` message follows once every sink
   * has had the last of its data.
   *
   * ```ts
   * import { parseLaunch } from "gstpipe/gst";
   *
   * await using pipeline = parseLaunch("videotestsrc name=bars ! fakesink");
   * await pipeline.setState("playing");
   * await pipeline.sendEos();
   * ```
   */
  async sendEos(): Promise<void> {
    const bus = this.#openBus();
    await inTurn(this, async (pipeline) => {
      if (this.#target === "paused") await this.#enter(pipeline, bus, "playing");
      if (this.#target !== "playing" || this.#draining) return;
      this.#draining = true;
      // Sending lasts as long as downstream is full, so it gets a thread of GStreamer's own.
      const send = addressOf(GST, "gst_element_send_event");
      gst.gst_element_call_async(pipeline, send, gst.gst_event_new_eos(), null);
    });
  }

  /**
   * Jumps to a position in milliseconds, or with `accurate: false` to a key frame near it.
   * Resolves to whether the pipeline accepted; an `async-done` message marks the arrival.
   *
   * ```ts
   * import { parseLaunch } from "gstpipe/gst";
   *
   * await using pipeline = parseLaunch("videotestsrc num-buffers=30 ! fakesink");
   * const { promise: ready, resolve } = Promise.withResolvers<void>();
   * pipeline.onMessage(({ type }) => type === "async-done" && resolve());
   * await pipeline.setState("paused");
   * await ready;
   * await pipeline.seek(500);
   * ```
   */
  async seek(position: number, options: { accurate?: boolean } = {}): Promise<boolean> {
    this.#openBus();
    const time = toClockTime(position);
    const flags = C.GST_SEEK_FLAG_FLUSH |
      (options.accurate === false ? C.GST_SEEK_FLAG_KEY_UNIT : C.GST_SEEK_FLAG_ACCURATE);
    return await inTurn(this, async (pipeline) => {
      if (this.#draining) return false;
      const seek = () => gst.gst_element_seek_simple(pipeline, C.GST_FORMAT_TIME, flags, time);
      return await lanes.control.run(seek) !== 0;
    });
  }

  /**
   * How far it has played, in milliseconds, if it knows.
   *
   * ```ts
   * import { parseLaunch } from "gstpipe/gst";
   *
   * await using pipeline = parseLaunch("videotestsrc name=bars ! fakesink");
   * await pipeline.setState("playing");
   * console.log(await pipeline.position());
   * ```
   */
  position(): Promise<number | undefined> {
    return this.#queryTime(gst.gst_element_query_position);
  }

  /**
   * The length of its media, in milliseconds, if it knows.
   *
   * ```ts
   * import { parseLaunch } from "gstpipe/gst";
   *
   * await using pipeline = parseLaunch("videotestsrc name=bars ! fakesink");
   * await pipeline.setState("playing");
   * console.log(await pipeline.duration());
   * ```
   */
  duration(): Promise<number | undefined> {
    return this.#queryTime(gst.gst_element_query_duration);
  }

  async #queryTime(query: typeof gst.gst_element_query_position): Promise<number | undefined> {
    const time = new BigInt64Array(1);
    const known = await this.#query((pipeline) => query(pipeline, C.GST_FORMAT_TIME, time));
    return known && time[0] >= 0n ? Number(time[0]) / 1e6 : undefined;
  }

  #query(call: (pipeline: Pointer) => Promise<number>): Promise<number> {
    return holding(pointerOf(this), (pipeline) => lanes.query.run(() => call(pipeline)));
  }

  /**
   * Shares out latency again, which is the answer to a `latency` message.
   *
   * ```ts
   * import { parseLaunch } from "gstpipe/gst";
   *
   * await using pipeline = parseLaunch("videotestsrc name=bars ! fakesink");
   * pipeline.onMessage(({ type }) => type === "latency" && pipeline.recalculateLatency());
   * ```
   */
  async recalculateLatency(): Promise<boolean> {
    return await this.#query(gst.gst_bin_recalculate_latency) !== 0;
  }

  /**
   * The elements, links and agreed caps as they are now, in Graphviz's language.
   *
   * ```ts
   * import { parseLaunch } from "gstpipe/gst";
   *
   * await using pipeline = parseLaunch("videotestsrc name=bars ! fakesink");
   * const drawing = pipeline.toDot();
   * ```
   */
  toDot(): string {
    return takeString(gst.gst_debug_bin_to_dot_data(pointerOf(this), C.GST_DEBUG_GRAPH_SHOW_ALL))!;
  }

  /**
   * Stops at once, with no EOS, and frees the pipeline. Every call gets the same promise.
   *
   * ```ts
   * import { parseLaunch } from "gstpipe/gst";
   *
   * const pipeline = parseLaunch("videotestsrc name=bars ! fakesink");
   * await pipeline.close();
   * ```
   */
  close(): Promise<void> {
    return this.#closing ??= this.#close();
  }

  async #close(): Promise<void> {
    const bus = this.#bus;
    if (bus) {
      await inTurn(this, (pipeline) => this.#enter(pipeline, bus, "null"));
      bus.close();
    }
    super[Symbol.dispose]();
  }

  /**
   * Starts to close it. One that was never started or listened to is freed at once.
   *
   * ```ts
   * import { parseLaunch } from "gstpipe/gst";
   *
   * using pipeline = parseLaunch("videotestsrc name=bars ! fakesink");
   * ```
   */
  override [Symbol.dispose](): void {
    this.close();
  }

  /**
   * Closes it.
   *
   * ```ts
   * import { parseLaunch } from "gstpipe/gst";
   *
   * await using pipeline = parseLaunch("videotestsrc name=bars ! fakesink");
   * ```
   */
  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }
}

function releasePipeline(pipeline: Pointer): void {
  const bus = gst.gst_element_get_bus(pipeline)!;
  gst.gst_bus_set_flushing(bus, 1);
  unref(bus);
  releaseElement(pipeline);
}

/**
 * Builds a pipeline from gst-launch syntax, or throws a `ParseError` with GStreamer's message.
 * Check the syntax of users' text first: GStreamer 1.22 crashes on `q.x ! queue !`.
 */
export function parseLaunch(text: string): Pipeline {
  // Buses, clocks and buffer pools that get no descriptor report nothing, then crash or hang.
  requireDescriptors(16);
  const out = new OutPointer();
  const parsed = gst.gst_parse_launch_full(cString(text), null, C.GST_PARSE_FLAG_FATAL_ERRORS, out);
  const error = takeError(out);
  if (!parsed) {
    const known = error?.domain === "gst_parse_error" && nameIn(ENUMS.GST_PARSE_ERROR, error.code);
    throw new ParseError(known || "syntax", error?.text ?? "syntax error");
  }
  const pipeline = isA(parsed, "GstPipeline") ? parsed : gst.gst_pipeline_new(null)!;
  if (pipeline !== parsed) gst.gst_bin_add(pipeline, parsed);
  return adopt(Pipeline, glib.g_object_ref_sink(pipeline)!, releasePipeline);
}
