import { libc } from "../symbols/libc.ts";
import { GstError } from "./errors.ts";
import { cString, readString, view } from "./memory.ts";

const MFD_CLOEXEC = 1;

/** Bytes that native code can open by a name. They are on no disk, and go with the process. */
export class MemoryFile implements Disposable {
  /** The name to open it by. */
  readonly name: string;
  #descriptor: number;

  constructor(bytes: Uint8Array<ArrayBuffer>) {
    const errno = view(libc.__errno_location()!);
    this.#descriptor = libc.memfd_create(cString("gstpipe"), MFD_CLOEXEC);
    this.name = `/proc/self/fd/${this.#descriptor}`;
    let count = this.#descriptor;
    for (let done = 0; count >= 0 && done < bytes.length; done += count) {
      count = Number(
        libc.write(this.#descriptor, bytes.subarray(done), BigInt(bytes.length - done)),
      );
    }
    if (count >= 0) return;
    const cause = readString(libc.strerror(errno.getInt32()));
    this[Symbol.dispose]();
    throw new GstError(cause);
  }

  [Symbol.dispose](): void {
    if (this.#descriptor >= 0) libc.close(this.#descriptor);
    this.#descriptor = -1;
  }
}
