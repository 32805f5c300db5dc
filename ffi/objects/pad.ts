import { C, ENUMS, LAYOUT, nameIn } from "../core/abi.ts";
import { GstError, LinkError, type LinkProblem } from "../core/errors.ts";
import { isA, unref } from "../core/gtype.ts";
import { adopt, pointerOf } from "../core/handle.ts";
import { OutPointer, type Pointer, readString, toClockTime, view } from "../core/memory.ts";
import { stateOf } from "../core/state.ts";
import { Buffer } from "../data/buffer.ts";
import { takeCapsText } from "../data/caps.ts";
import { adoptMini } from "../data/mini_object.ts";
import { holding, lanes } from "../loop/lanes.ts";
import { releaseElement } from "../loop/state_change.ts";
import { gst } from "../symbols/gst.ts";
import { GstObject } from "./object.ts";

/** Data leaves an element through a `src` pad and enters through a `sink` pad. */
export type PadDirection = "src" | "sink";

/** An event that can be sent through a pad. Only `reconfigure` travels upstream. */
export type PadEvent = "eos" | "flush-start" | "flush-stop" | "reconfigure";

const EVENTS: Record<PadEvent, () => Deno.PointerValue> = {
  "eos": () => gst.gst_event_new_eos(),
  "flush-start": () => gst.gst_event_new_flush_start(),
  "flush-stop": () => gst.gst_event_new_flush_stop(0),
  "reconfigure": () => gst.gst_event_new_reconfigure(),
};

const LINK_REASONS: Record<LinkProblem, string> = {
  "wrong-hierarchy": "their elements are not in the same bin",
  "was-linked": "one of them is linked already",
  "wrong-direction": "a link goes from a src pad to a sink pad",
  "noformat": "they have no format in common",
  "nosched": "they cannot agree whether to push or pull",
  "refused": "an element refused",
};

function parentIsReady(pad: Pointer): boolean {
  const parent = gst.gst_object_get_parent(pad);
  if (!parent) return false;
  const ready = isA(parent, "GstElement") && stateOf(parent) === "ready";
  releaseElement(parent);
  return ready;
}

/** Wraps a GstPad, taking over the caller's reference. */
export function adoptPad(pad: Pointer): Pad {
  return adopt(Pad, pad, unref);
}

/** Where data enters or leaves an element. */
export class Pad extends GstObject {
  /** Which way data flows. */
  get direction(): PadDirection {
    return nameIn(ENUMS.GST_PAD, gst.gst_pad_get_direction(pointerOf(this)))!;
  }

  /**
   * The format that was agreed, if one has been.
   *
   * ```ts
   * import { Element } from "gstpipe/gst";
   *
   * using volume = Element.make("volume");
   * using pad = volume.pad("src")!;
   * console.log(pad.currentCaps()); // undefined, since nothing has played
   * ```
   */
  currentCaps(): string | undefined {
    return takeCapsText(gst.gst_pad_get_current_caps(pointerOf(this)));
  }

  /**
   * The formats that both this pad and its peer can handle, if it has a peer.
   *
   * ```ts
   * import { parseLaunch } from "gstpipe/gst";
   *
   * await using pipeline = parseLaunch("videotestsrc name=bars ! fakesink");
   * using bars = pipeline.element("bars")!;
   * using pad = bars.pad("src")!;
   * console.log(pad.allowedCaps());
   * ```
   */
  allowedCaps(): string | undefined {
    return takeCapsText(gst.gst_pad_get_allowed_caps(pointerOf(this)));
  }

  /**
   * The formats that this pad can handle now.
   *
   * ```ts
   * import { Element } from "gstpipe/gst";
   *
   * using volume = Element.make("volume");
   * using pad = volume.pad("src")!;
   * console.log(pad.queryCaps());
   * ```
   */
  queryCaps(): string {
    return takeCapsText(gst.gst_pad_query_caps(pointerOf(this), null))!;
  }

  /**
   * The pad that it is linked to.
   *
   * ```ts
   * import { parseLaunch } from "gstpipe/gst";
   *
   * await using pipeline = parseLaunch("videotestsrc name=bars ! fakesink");
   * using bars = pipeline.element("bars")!;
   * using pad = bars.pad("src")!;
   * using peer = pad.peer();
   * ```
   */
  peer(): Pad | undefined {
    const peer = gst.gst_pad_get_peer(pointerOf(this));
    return peer ? adoptPad(peer) : undefined;
  }

  /**
   * Links this src pad to a sink pad, or throws a `LinkError` with the reason.
   *
   * ```ts
   * import { Element } from "gstpipe/gst";
   *
   * using volume = Element.make("volume");
   * using pad = volume.pad("src")!;
   * using end = Element.make("fakesink");
   * using input = end.pad("sink")!;
   * pad.link(input);
   * ```
   */
  link(sink: Pad): void {
    const [from, to] = [pointerOf(this), pointerOf(sink, Pad)];
    const problem = this.direction === "src" && sink.direction === "sink"
      ? nameIn(ENUMS.GST_PAD_LINK, gst.gst_pad_link(from, to)) ?? "refused"
      : "wrong-direction";
    if (problem === "ok") return;
    const caps = problem === "noformat" ? ` (${this.queryCaps()} against ${sink.queryCaps()})` : "";
    throw new LinkError(problem, `Cannot link ${this} to ${sink}: ${LINK_REASONS[problem]}${caps}`);
  }

  /**
   * Undoes its link. Returns whether there was one.
   *
   * ```ts
   * import { parseLaunch } from "gstpipe/gst";
   *
   * await using pipeline = parseLaunch("videotestsrc name=bars ! fakesink");
   * using bars = pipeline.element("bars")!;
   * using pad = bars.pad("src")!;
   * console.log(pad.unlink()); // true
   * ```
   */
  unlink(): boolean {
    using peer = this.peer();
    if (!peer) return false;
    const [from, to] = this.direction === "src" ? [this, peer] : [peer, this];
    return gst.gst_pad_unlink(pointerOf(from), pointerOf(to)) !== 0;
  }

  /** Milliseconds added to the running time of what passes through. */
  get offset(): number {
    return Number(gst.gst_pad_get_offset(pointerOf(this))) / 1e6;
  }

  set offset(milliseconds: number) {
    const time = toClockTime(Math.abs(milliseconds));
    gst.gst_pad_set_offset(pointerOf(this), milliseconds < 0 ? -time : time);
  }

  /** The state of the streaming thread that this pad drives. With none, it is `stopped`. */
  get taskState(): "started" | "paused" | "stopped" {
    return nameIn(ENUMS.GST_TASK, gst.gst_pad_get_task_state(pointerOf(this)))!;
  }

  /**
   * Sends an event through, in the event's own direction. Resolves to whether it was handled.
   *
   * ```ts
   * import { parseLaunch } from "gstpipe/gst";
   *
   * await using pipeline = parseLaunch("videotestsrc name=bars ! fakesink");
   * using bars = pipeline.element("bars")!;
   * using pad = bars.pad("src")!;
   * await pipeline.setState("playing");
   * await pad.sendEvent("eos");
   * ```
   */
  async sendEvent(event: PadEvent): Promise<boolean> {
    if (!Object.hasOwn(EVENTS, event)) {
      throw new TypeError(`"${event}" is not one of ${Object.keys(EVENTS).join(", ")}`);
    }
    const outwards = (this.direction === "src") !== (event === "reconfigure");
    const send = outwards ? gst.gst_pad_push_event : gst.gst_pad_send_event;
    const lane = event === "flush-start" ? lanes.teardown : lanes.stream;
    return await holding(pointerOf(this), (pad) => lane.run(() => send(pad, EVENTS[event]()))) !==
      0;
  }

  /**
   * Lets `readRange` read from this src pad. Its element must be `ready`; `null` undoes it.
   *
   * ```ts
   * import { Element } from "gstpipe/gst";
   *
   * using source = Element.make("filesrc");
   * source.set("location", "examples/media/logo.png");
   * await source.setState("ready");
   * using pad = source.pad("src")!;
   * await pad.activatePull();
   * ```
   */
  async activatePull(): Promise<void> {
    if (this.direction !== "src" || !parentIsReady(pointerOf(this))) {
      throw new GstError(`Cannot pull from ${this}: use the src pad of an element that is ready`);
    }
    const activate = (pad: Pointer) => gst.gst_pad_activate_mode(pad, C.GST_PAD_MODE_PULL, 1);
    if (!await holding(pointerOf(this), (pad) => lanes.stream.run(() => activate(pad)))) {
      throw new GstError(
        `Cannot pull from ${this}: its element cannot open its input or seek in it`,
      );
    }
  }

  /**
   * Reads bytes in pull mode. The buffer is short at the end, and past the end there is none.
   *
   * ```ts
   * import { Element } from "gstpipe/gst";
   *
   * using source = Element.make("filesrc");
   * source.set("location", "examples/media/logo.png");
   * await source.setState("ready");
   * using pad = source.pad("src")!;
   * await pad.activatePull();
   * using signature = await pad.readRange(0, 8);
   * ```
   */
  async readRange(offset: number, size: number): Promise<Buffer | undefined> {
    if (!(Number.isSafeInteger(offset) && offset >= 0 && size === (size | 0) && size > 0)) {
      throw new RangeError(
        `Cannot read ${size} bytes at ${offset}: give whole numbers, 1 to 2^31 at 0 or more`,
      );
    }
    const mode = view(pointerOf(this)).getInt32(LAYOUT.GstPad.mode);
    if (mode !== C.GST_PAD_MODE_PULL || this.direction !== "src") {
      throw new GstError(
        `Cannot read from ${this}: it is not in pull mode. Call activatePull() first`,
      );
    }
    const [label, buffer] = [String(this), new OutPointer()];
    const read = (pad: Pointer) => gst.gst_pad_get_range(pad, BigInt(offset), size, buffer);
    const flow = await holding(pointerOf(this), (pad) => lanes.stream.run(() => read(pad)));
    if (flow === C.GST_FLOW_OK) return adoptMini(Buffer, buffer.value!);
    if (flow === C.GST_FLOW_EOS) return undefined;
    throw new GstError(`Cannot read from ${label}: ${readString(gst.gst_flow_get_name(flow))}`);
  }

  /**
   * Its element's name and its own, as in `filesrc0.src`.
   *
   * ```ts
   * import { parseLaunch } from "gstpipe/gst";
   *
   * await using pipeline = parseLaunch("videotestsrc name=bars ! fakesink");
   * using bars = pipeline.element("bars")!;
   * using pad = bars.pad("src")!;
   * console.log(String(pad)); // bars.src
   * ```
   */
  override toString(): string {
    return [...this.ancestors.slice(0, 1), this.name].join(".");
  }
}
