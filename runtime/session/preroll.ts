import { delay } from "./delay.ts";

/** The wait for the sinks to have data: after the start, and again after each seek. */
export class Preroll {
  #wait = Promise.withResolvers<void>();
  #isPending = true;

  /** Whether the sinks are still without data. */
  get isPending(): boolean {
    return this.#isPending;
  }

  /** Resolves when the present wait ends. */
  get settled(): Promise<void> {
    return this.#wait.promise;
  }

  /** Ends the wait: the data has come, or none will. */
  settle(): void {
    this.#isPending = false;
    this.#wait.resolve();
  }

  /**
   * Calls `flush` once no other wait is left, and waits anew if it gives true. Sinks that do not
   * wait for data, and live ones, announce no arrival, so that wait ends after `timeout` at most.
   */
  async after(
    flush: () => Promise<boolean>,
    timeout: number,
    signal: AbortSignal,
  ): Promise<boolean> {
    while (this.#isPending) await this.#wait.promise;
    const { promise } = this.#wait = Promise.withResolvers();
    this.#isPending = true;
    try {
      const isFlushed = await flush();
      if (isFlushed) await Promise.race([promise, delay(timeout, signal)]);
      return isFlushed;
    } finally {
      if (this.#wait.promise === promise) this.settle();
    }
  }
}
