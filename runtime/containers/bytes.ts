/**
 * Reads small pieces of a file at any offset.
 * @module
 */

const WINDOW = 16_384;

/** An open file. What lies past its end reads as zeros. */
export class Bytes implements Disposable {
  readonly size: number;
  readonly #file: Deno.FsFile;
  #window: DataView = new DataView(new ArrayBuffer(0));
  #start = 0;

  constructor(path: string) {
    this.#file = Deno.openSync(path);
    this.size = this.#file.statSync().size;
  }

  /** A copy of `length` bytes. */
  view(offset: number, length: number): DataView {
    const bytes = new Uint8Array(length);
    if (offset < this.size) this.#file.seekSync(offset, Deno.SeekMode.Start);
    for (let filled = 0; filled < length && offset + filled < this.size;) {
      filled += this.#file.readSync(bytes.subarray(filled)) ?? length;
    }
    return new DataView(bytes.buffer);
  }

  /** The byte at `offset`. Its neighbours then cost no further read. */
  at(offset: number): number {
    if (offset < this.#start || offset >= this.#start + this.#window.byteLength) {
      this.#window = this.view(this.#start = offset, WINDOW);
    }
    return this.#window.getUint8(offset - this.#start);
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
