import { removeLater } from "../../ffi/core/process.ts";
import type { Pipeline } from "../../ffi/mod.ts";
import { claimFolder } from "./claim.ts";
import { folderOf } from "./files.ts";
import { holdMuxerFiles } from "./muxer_files.ts";

/** The temporary files of one run. They go with it, with the process, or else with a later run. */
export class Parts implements Disposable {
  readonly #files = new DisposableStack();

  /** Claims the folders of `paths` for the run `id`, before any of those files is made. */
  constructor(id: string, paths: readonly string[]) {
    for (const folder of new Set(paths.map(folderOf))) this.#files.use(claimFolder(folder, id));
  }

  /** Takes charge of a file that has just been made. */
  add(path: string): void {
    this.#files.defer(removeLater(path));
  }

  /** Makes the files that muxers need, which stay open until the result is disposed of. */
  holdFor(pipeline: Pipeline): Disposable {
    return holdMuxerFiles(pipeline, (path) => this.add(path));
  }

  [Symbol.dispose](): void {
    this.#files.dispose();
  }
}
