/**
 * A pipeline's output as a web stream.
 * @module
 */
import type { Compile } from "./plan.ts";
import { frames, type Options } from "./run.ts";

/** The run starts at the first read, goes no faster than it is read, and stops at a cancel. */
export function stream(compile: Compile, options: Options): ReadableStream<Uint8Array> {
  const cancelled = new AbortController();
  const signal = AbortSignal.any([cancelled.signal, ...options.signal ? [options.signal] : []]);
  const chunks = frames(compile, { ...options, signal });
  return new ReadableStream({
    async pull(controller) {
      let next = await chunks.next();
      while (next.value?.data.length === 0) next = await chunks.next();
      if (cancelled.signal.aborted) return;
      if (next.done) controller.close();
      else controller.enqueue(next.value.data.slice());
    },
    async cancel() {
      // The stop ends a read that is waiting, which `return` would wait for.
      cancelled.abort();
      await chunks.return();
    },
  }, { highWaterMark: 0 });
}
