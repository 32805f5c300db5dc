import { libc } from "../symbols/libc.ts";
import { GstError } from "./errors.ts";
import { cString, type Pointer, readString, view } from "./memory.ts";

/** Opens a file as C does, or throws the system's words. */
function open(path: string): Pointer {
  const errno = view(libc.__errno_location()!);
  const [name, mode] = [cString(path), cString("w+e")];
  const file = libc.fopen(name, mode);
  if (!file) throw new GstError(readString(libc.strerror(errno.getInt32())));
  return file;
}

/** An empty file that is kept open, so that native code can open it even when its folder is gone. */
export class HeldFile implements Disposable {
  /** The name to open it by. Where the system has no name for an open file, it is the path. */
  readonly name: string;
  #file?: Pointer;

  constructor(path: string) {
    this.#file = open(path);
    this.name = `/proc/self/fd/${libc.fileno(this.#file)}`;
    try {
      libc.fclose(open(this.name));
    } catch {
      this.name = path;
    }
  }

  [Symbol.dispose](): void {
    if (this.#file) libc.fclose(this.#file);
    this.#file = undefined;
  }
}
