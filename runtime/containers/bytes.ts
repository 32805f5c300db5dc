/**
 * Reads small pieces of a file at any offset.
 * @module
 */

const WINDOW = 4096;

/** An open file. What lies past its end reads as zeros. */
export class Bytes implements Disposable {
  readonly size: number;
  readonly #file: Deno.FsFile;
  readonly #window = new Uint8Array(WINDOW);
  #start = -Infinity;

  constructor(path: string) {
    this.#file = Deno.openSync(path);
    this.size = this.#file.statSync().size;
  }

  #read(offset: number, bytes: Uint8Array): void {
    let filled = 0;
    if (offset < this.size) this.#file.seekSync(offset, Deno.SeekMode.Start);
    while (filled < bytes.length && offset + filled < this.size) {
      const count = this.#file.readSync(bytes.subarray(filled));
      if (count === null) break;
      filled += count;
    }
    bytes.fill(0, filled);
  }

  /** A copy of `length` bytes. */
  view(offset: number, length: number): DataView {
    const bytes = new Uint8Array(length);
    this.#read(offset, bytes);
    return new DataView(bytes.buffer);
  }

  /** The byte at `offset`. Its neighbours then cost no further read. */
  at(offset: number): number {
    if (offset < this.#start || offset >= this.#start + WINDOW) {
      this.#read(this.#start = offset, this.#window);
    }
    return this.#window[offset - this.#start];
  }

  /** An unsigned big-endian number. Past 2^53 it is rounded. */
  uint(offset: number, length: number): number {
    let value = 0;
    for (let index = 0; index < length; index++) value = value * 256 + this.at(offset + index);
    return value;
  }

  /** Bytes as Latin-1 text. */
  text(offset: number, length: number): string {
    return String.fromCharCode(...Array.from({ length }, (_, index) => this.at(offset + index)));
  }

  [Symbol.dispose](): void {
    this.#file.close();
  }
}
