// Counts the buffers that pass a pad. Only a C callback can, so it is in gstpipe's plugin.
import { GstError } from "../core/errors.ts";
import type { Pointer } from "../core/memory.ts";
import { openEventFd } from "../loop/waiter.ts";
import { nextEvent, takeCount } from "../loop/wakeup.ts";
import { gst } from "../symbols/gst.ts";
import { libc } from "../symbols/libc.ts";
import { type OwnPlugin, ownPlugin } from "../symbols/own_plugin.ts";
import { BUFFERS, closeGate, type PadWatch } from "./pad_watch.ts";

let plugin: OwnPlugin | undefined;

/** Counts buffers in an eventfd, from the moment that it is made. */
export class PadCounter implements PadWatch {
  readonly #pad: Pointer;
  readonly #fd = openEventFd();
  #hits = 0;
  #undo?: () => void;
  #failure?: GstError;
  #wait?: { interrupt: AbortController; done: Promise<void> };

  /** `findPlugin` gives the plugin's file. Until it has, buffers wait, so that none is missed. */
  constructor(pad: Pointer, findPlugin: () => Promise<string>) {
    this.#pad = pad;
    if (plugin) {
      this.#count(plugin);
      return;
    }
    const openGate = closeGate(pad, BUFFERS);
    this.#undo = () => {
      openGate();
      libc.close(this.#fd);
    };
    findPlugin().then((file) => {
      if (!this.#undo) return;
      const found = plugin ?? ownPlugin(file);
      this.#count(found);
      plugin = found;
      openGate();
    }).catch((cause) => {
      const message = `Cannot count buffers without gstpipe's plugin. ${cause.message}`;
      this.#failure = new GstError(message, { cause });
      this.remove();
    });
  }

  /** Hands the descriptor to the probe, which closes it once no thread can write to it. */
  #count({ gstpipe_count_buffers }: OwnPlugin): void {
    const id = gstpipe_count_buffers(this.#pad, this.#fd);
    this.#undo = () => gst.gst_pad_remove_probe(this.#pad, id);
  }

  hits(): number {
    if (this.#failure) throw this.#failure;
    const fresh = takeCount(this.#fd);
    if (fresh > 0) this.#wait?.interrupt.abort();
    return this.#hits += fresh;
  }

  /** A descriptor can be watched only once, so all callers share a wait. */
  changed(): Promise<void> {
    if (!this.#wait) {
      const interrupt = new AbortController();
      const done = nextEvent(this.#fd, interrupt.signal).then(() => this.#wait = undefined);
      this.#wait = { interrupt, done };
    }
    return this.#wait.done;
  }

  remove(): void {
    this.#wait?.interrupt.abort();
    this.#undo?.();
    this.#undo = undefined;
  }
}
