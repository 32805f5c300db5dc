// Lets a streaming thread wake JavaScript without running any: it only writes to an eventfd.
import { addressOf } from "../core/library.ts";
import { cString, type Pointer } from "../core/memory.ts";
import { GLIB, glib } from "../symbols/glib.ts";
import { LIBC, libc } from "../symbols/libc.ts";
import { releaseElement, stateListeners } from "./state_change.ts";
import { openEventFd, watchReadable } from "./waiter.ts";

/** How long a loop that never has to wait may keep timers and I/O from running. */
const TIME_SLICE_MS = 4;

const counter = new BigUint64Array(1);

/** Reads and resets an eventfd. */
export function takeCount(fd: number): number {
  return libc.eventfd_read(fd, counter) === 0 ? Number(counter[0]) : 0;
}

/** Resolves when `fd` is readable, any element has changed state, or `signal` aborts. */
export function nextEvent(fd: number, signal?: AbortSignal): Promise<void> {
  return new Promise((resolve) => {
    if (signal?.aborted) return resolve();
    const unwatch = watchReadable(fd, finish);
    stateListeners.add(finish);
    signal?.addEventListener("abort", finish);

    function finish(): void {
      unwatch();
      stateListeners.delete(finish);
      signal?.removeEventListener("abort", finish);
      resolve();
    }
  });
}

/** Waits for the signals of an element, to which it holds a reference. */
export class Wakeup implements Disposable {
  readonly #object: Pointer;
  readonly #fd = openEventFd();
  readonly #handlers: bigint[];
  #lastTurn = performance.now();

  constructor(object: Pointer, signals: string[]) {
    this.#object = glib.g_object_ref(object)!;
    // Swapped, the handler is eventfd_write(fd, first argument or else the object), and its 0 is
    // GST_FLOW_OK. The closure closes the descriptor, so no late signal can write to a reused one.
    const [write, close] = [addressOf(LIBC, "eventfd_write"), addressOf(LIBC, "close")];
    const closure = glib.g_cclosure_new_swap(write, BigInt(this.#fd), close);
    glib.g_closure_set_marshal(closure, addressOf(GLIB, "g_cclosure_marshal_generic"));
    this.#handlers = signals.map((name) =>
      glib.g_signal_connect_closure(object, cString(name), closure, 0)
    );
  }

  /** Resolves at the next signal, or at once if one came since the last wait. It may be early. */
  async wait(abort?: AbortSignal): Promise<void> {
    await nextEvent(this.#fd, abort);
    this.takeSignal();
    this.#lastTurn = performance.now();
  }

  /** Whether a signal has come since this was last asked, or since the last wait. */
  takeSignal(): boolean {
    return takeCount(this.#fd) > 0;
  }

  /** Whether the caller has run for so long without waiting that it should call `giveTurn`. */
  get overdue(): boolean {
    return performance.now() - this.#lastTurn > TIME_SLICE_MS;
  }

  /** Goes once round the event loop. */
  giveTurn(): Promise<void> {
    libc.eventfd_write(this.#fd, 1n);
    return this.wait();
  }

  [Symbol.dispose](): void {
    for (const handler of this.#handlers) glib.g_signal_handler_disconnect(this.#object, handler);
    releaseElement(this.#object);
  }
}
