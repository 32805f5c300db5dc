/**
 * The binding's `Probe`. It stands here because counting needs the plugin, which ffi/ cannot find.
 * @module
 */
import { GstError } from "../../ffi/core/errors.ts";
import { unref } from "../../ffi/core/gtype.ts";
import { adopt, Handle, pointerOf } from "../../ffi/core/handle.ts";
import type { Pointer } from "../../ffi/core/memory.ts";
import { Pad } from "../../ffi/objects/pad.ts";
import { PadCounter } from "../../ffi/objects/pad_counter.ts";
import { holdBuffer, holdIdle } from "../../ffi/objects/pad_hold.ts";
import type { PadWatch } from "../../ffi/objects/pad_watch.ts";
import { glib } from "../../ffi/symbols/glib.ts";
import { gst } from "../../ffi/symbols/gst.ts";

async function findPlugin(): Promise<string> {
  return await (await import("./load.ts")).ownPluginPath();
}

/**
 * Watches a pad from its streaming thread, without JavaScript, and reports afterwards. Disposing
 * of a probe removes it, which lets a blocked stream go on.
 */
export class Probe extends Handle {
  #watch!: PadWatch;

  /**
   * Counts the buffers that pass. A buffer list counts once. It needs gstpipe's plugin: if there
   * is none, and none can be built, `hits` and `reached` throw the reason.
   *
   * ```ts
   * import { parseLaunch, Probe } from "gstpipe/gst";
   *
   * await using pipeline = parseLaunch("videotestsrc name=bars ! fakesink");
   * using bars = pipeline.element("bars")!;
   * using pad = bars.pad("src")!;
   * using counter = Probe.count(pad);
   * await pipeline.setState("playing");
   * await counter.reached(3);
   * ```
   */
  static count(pad: Pad): Probe {
    return Probe.#add(pad, (native) => new PadCounter(native, findPlugin));
  }

  /**
   * Holds the next buffer back, and the stream with it.
   *
   * ```ts
   * import { parseLaunch, Probe } from "gstpipe/gst";
   *
   * await using pipeline = parseLaunch("videotestsrc name=bars ! fakesink");
   * using bars = pipeline.element("bars")!;
   * using pad = bars.pad("src")!;
   * using gate = Probe.block(pad);
   * await pipeline.setState("playing");
   * await gate.reached();
   * ```
   */
  static block(pad: Pad): Probe {
    return Probe.#add(pad, holdBuffer);
  }

  /**
   * Waits until nothing is passing, which may be now, and keeps it so. Relinking is then safe.
   *
   * ```ts
   * import { parseLaunch, Probe } from "gstpipe/gst";
   *
   * await using pipeline = parseLaunch("videotestsrc name=bars ! fakesink");
   * using bars = pipeline.element("bars")!;
   * using pad = bars.pad("src")!;
   * using idle = Probe.idle(pad);
   * await idle.reached();
   * pad.unlink();
   * ```
   */
  static idle(pad: Pad): Probe {
    return Probe.#add(pad, holdIdle);
  }

  static #add(pad: Pad, start: (pad: Pointer) => PadWatch): Probe {
    const native = pointerOf(pad, Pad);
    const watch = start(native);
    const probe = adopt(Probe, glib.g_object_ref(native)!, (owned) => {
      watch.remove();
      unref(owned);
    });
    probe.#watch = watch;
    return probe;
  }

  /** How often it has fired. */
  get hits(): number {
    pointerOf(this);
    return this.#watch.hits();
  }

  /**
   * Resolves once it has fired `hits` times. Rejects if the pad stops or the probe is removed.
   *
   * ```ts
   * import { parseLaunch, Probe } from "gstpipe/gst";
   *
   * await using pipeline = parseLaunch("videotestsrc name=bars ! fakesink");
   * using bars = pipeline.element("bars")!;
   * using pad = bars.pad("src")!;
   * using counter = Probe.count(pad);
   * await pipeline.setState("playing");
   * await counter.reached(10);
   * ```
   */
  async reached(hits = 1): Promise<void> {
    for (let wasActive = false; this.hits < hits;) {
      const active = gst.gst_pad_is_active(pointerOf(this)) !== 0;
      if (wasActive && !active) {
        throw new GstError(
          `The pad stopped when its probe had fired ${this.hits} of ${hits} times`,
        );
      }
      wasActive = active;
      await this.#watch.changed();
    }
  }
}
