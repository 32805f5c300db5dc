import { C } from "../core/abi.ts";
import { GstError } from "../core/errors.ts";
import { unref } from "../core/gtype.ts";
import { adopt, Handle, pointerOf } from "../core/handle.ts";
import { addressOf } from "../core/library.ts";
import { openEventFd } from "../loop/waiter.ts";
import { nextEvent, takeCount } from "../loop/wakeup.ts";
import { glib } from "../symbols/glib.ts";
import { gst } from "../symbols/gst.ts";
import { LIBC } from "../symbols/libc.ts";
import { Pad } from "./pad.ts";
import { probeCallback } from "./probe_callback.ts";

const BUFFERS = C.GST_PAD_PROBE_TYPE_BUFFER | C.GST_PAD_PROBE_TYPE_BUFFER_LIST;

/**
 * Watches a pad from its streaming thread, without JavaScript, and reports afterwards. Disposing
 * of a probe removes it, which lets a blocked stream go on.
 */
export class Probe extends Handle {
  #fd = -1;
  #hits = 0;
  #wait?: { interrupt: AbortController; done: Promise<void> };

  /** Counts the buffers that pass. A buffer list counts once. */
  static count(pad: Pad): Probe {
    return Probe.#add(pad, BUFFERS);
  }

  /** Holds the next buffer back, and the stream with it. */
  static block(pad: Pad): Probe {
    return Probe.#add(pad, BUFFERS | C.GST_PAD_PROBE_TYPE_BLOCK);
  }

  /** Waits until nothing is passing, which may be now, and keeps it so. Relinking is then safe. */
  static idle(pad: Pad): Probe {
    // An idle probe alone holds the stream only while its callback runs.
    const hold = C.GST_PAD_PROBE_TYPE_BLOCK | BUFFERS | C.GST_PAD_PROBE_TYPE_EVENT_DOWNSTREAM;
    return Probe.#add(pad, C.GST_PAD_PROBE_TYPE_IDLE | hold);
  }

  static #add(pad: Pad, mask: number): Probe {
    const [native, callback, fd] = [pointerOf(pad, Pad), probeCallback(), openEventFd()];
    // GStreamer closes the descriptor, once the probe is removed and no thread is inside it.
    const id = gst.gst_pad_add_probe(native, mask, callback, BigInt(fd), addressOf(LIBC, "close"));
    const probe = adopt(Probe, glib.g_object_ref(native)!, (owned) => {
      gst.gst_pad_remove_probe(owned, id);
      unref(owned);
    });
    probe.#fd = fd;
    return probe;
  }

  /** How often it has fired. */
  get hits(): number {
    pointerOf(this);
    const fresh = takeCount(this.#fd);
    if (fresh > 0) this.#interrupt();
    return this.#hits += fresh;
  }

  /** Resolves once it has fired `hits` times. Rejects if the pad stops or the probe is removed. */
  async reached(hits = 1): Promise<void> {
    for (let wasActive = false; this.hits < hits;) {
      const active = gst.gst_pad_is_active(pointerOf(this)) !== 0;
      if (wasActive && !active) {
        throw new GstError(
          `The pad stopped when its probe had fired ${this.#hits} of ${hits} times`,
        );
      }
      wasActive = active;
      await this.#nextEvent();
    }
  }

  /** A descriptor can be watched only once, so all callers share a wait. */
  #nextEvent(): Promise<void> {
    if (!this.#wait) {
      const interrupt = new AbortController();
      const done = nextEvent(this.#fd, interrupt.signal).then(() => this.#wait = undefined);
      this.#wait = { interrupt, done };
    }
    return this.#wait.done;
  }

  #interrupt(): void {
    this.#wait?.interrupt.abort();
  }

  /** Removes the probe. */
  override [Symbol.dispose](): void {
    this.#interrupt();
    super[Symbol.dispose]();
  }
}
