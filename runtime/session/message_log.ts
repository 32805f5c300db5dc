/** The latest entries of a stream, for any number of readers, each at its own pace. */
export class MessageLog<T> {
  readonly #ring: T[] = [];
  readonly #capacity: number;
  #count = 0;
  #closed = false;
  #change?: PromiseWithResolvers<void>;

  constructor(capacity: number) {
    this.#capacity = capacity;
  }

  #wake(): void {
    this.#change?.resolve();
    this.#change = undefined;
  }

  /** Adds an entry, in place of the oldest if the log is full. */
  add(entry: T): void {
    this.#ring[this.#count++ % this.#capacity] = entry;
    this.#wake();
  }

  /** Lets readers end once they have caught up. */
  close(): void {
    this.#closed = true;
    this.#wake();
  }

  /** Yields from the oldest entry that is still held. */
  async *read(): AsyncGenerator<T, void, undefined> {
    let next = 0;
    while (next < this.#count || !this.#closed) {
      next = Math.max(next, this.#count - this.#capacity);
      if (next < this.#count) yield this.#ring[next++ % this.#capacity];
      else await (this.#change ??= Promise.withResolvers()).promise;
    }
  }
}
