import { LAYOUT } from "../core/abi.ts";
import { unref } from "../core/gtype.ts";
import type { Pointer } from "../core/memory.ts";
import { type Message, readMessage } from "../data/message.ts";
import { gst } from "../symbols/gst.ts";
import { watchReadable } from "./waiter.ts";

/** How many messages one bus may deliver before timers and other buses have a turn. */
const FAIR_SHARE = 256;

/** Delivers the messages of a pipeline, which the caller keeps alive until `close`. */
export class Bus {
  readonly listeners = new Set<(message: Message) => void>();
  readonly #pipeline: Pointer;
  readonly #bus: Pointer;
  #unwatch?: () => void;

  constructor(pipeline: Pointer) {
    this.#pipeline = pipeline;
    this.#bus = gst.gst_element_get_bus(pipeline)!;
    // Otherwise stopping would discard messages not yet read, such as the error that caused it.
    gst.gst_pipeline_set_auto_flush_bus(pipeline, 0);
  }

  /** Delivers messages as they come, which keeps Deno alive, until `unwatch`. */
  watch(): void {
    if (this.#unwatch) return;
    const descriptor = new DataView(new ArrayBuffer(LAYOUT.GPollFD.sizeof));
    // A bus that could not open its descriptor leaves this untouched.
    descriptor.setInt32(LAYOUT.GPollFD.fd, -1, true);
    gst.gst_bus_get_pollfd(this.#bus, descriptor.buffer);
    const fd = descriptor.getInt32(LAYOUT.GPollFD.fd, true);
    this.#unwatch = watchReadable(fd, () => this.deliver(FAIR_SHARE));
  }

  unwatch(): void {
    this.#unwatch?.();
    this.#unwatch = undefined;
  }

  /** Hands up to `limit` waiting messages to the listeners. */
  deliver(limit: number): void {
    for (let i = 0; i < limit; i++) {
      const native = gst.gst_bus_pop(this.#bus);
      if (!native) return;
      const message = readMessage(native, this.#pipeline);
      gst.gst_mini_object_unref(native);
      for (const listener of this.listeners) {
        try {
          listener(message);
        } catch (error) {
          reportError(error);
        }
      }
    }
  }

  /** Drops waiting and future messages, whose references would keep the pipeline alive. */
  close(): void {
    this.unwatch();
    this.listeners.clear();
    gst.gst_bus_set_flushing(this.#bus, 1);
    unref(this.#bus);
  }
}
