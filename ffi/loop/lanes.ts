// Calls that may block run on Deno's pool of 32 threads, which also does its file I/O. Each kind
// of call has a share of that pool, so that slow calls of one kind hold up nothing else.
import type { Pointer } from "../core/memory.ts";
import { glib } from "../symbols/glib.ts";

/** Runs calls in the order they came, a fixed number at a time. */
export class Lane {
  #free: number;
  readonly #waiting: (() => void)[] = [];

  constructor(width: number) {
    this.#free = width;
  }

  async run<T>(call: () => Promise<T>): Promise<T> {
    if (this.#free > 0) this.#free--;
    else await new Promise<void>((resolve) => this.#waiting.push(resolve));
    try {
      return await call();
    } finally {
      const next = this.#waiting.shift();
      if (next) next();
      else this.#free++;
    }
  }
}

/** The shares. With the waiter they come to 25 threads. */
export const lanes = {
  /** State changes upwards, and seeks. */
  control: new Lane(6),
  /** Whatever stops a pipeline or unblocks its threads. */
  teardown: new Lane(6),
  /** Position, duration and latency. */
  query: new Lane(4),
  /** Calls that wait for a pad's stream lock. */
  stream: new Lane(4),
  /** Media probing. */
  discovery: new Lane(4),
};

/** Keeps a GObject alive until `call` settles, even if its wrapper is disposed of meanwhile. */
export async function holding<T>(
  object: Pointer,
  call: (object: Pointer) => Promise<T>,
  release: (object: Pointer) => void = glib.g_object_unref,
): Promise<T> {
  glib.g_object_ref(object);
  try {
    return await call(object);
  } finally {
    release(object);
  }
}
