import { removeLater } from "../../ffi/core/process.ts";
import type { Pipeline } from "../../ffi/mod.ts";
import { claimFolder } from "./claim.ts";
import { folderOf } from "./files.ts";
import { holdMuxerFiles } from "./muxer_files.ts";
import { makeFolder } from "./series.ts";

/** The temporary files of one run. They go with it, with the process, or else with a later run. */
export class Parts implements Disposable {
  readonly #files = new DisposableStack();
  readonly #ofSeries = new Set<string>();

  /** Makes the folder of a series of files, before that is claimed. */
  makeFolder(pattern: string): void {
    makeFolder(pattern, this.#files);
    this.#ofSeries.add(folderOf(pattern));
  }

  /** Claims the folders of `paths` for the run `id`, before any of those files is made. */
  claim(id: string, paths: readonly string[]): void {
    for (const folder of new Set(paths.map(folderOf))) {
      this.#files.use(claimFolder(folder, id, this.#ofSeries.has(folder)));
    }
  }

  /** Makes a folder for the files of a series, and takes charge of all that comes to be in it. */
  addFolder(path: string): void {
    Deno.mkdirSync(path);
    this.#files.defer(() => {
      try {
        Deno.removeSync(path, { recursive: true });
      } catch { /* The folder above it is gone. */ }
    });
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
