/**
 * The way in to pipeline files. All else in this folder is loaded only when a file is read.
 * @module
 */
import type { Pipeline } from "../builders/pipeline.ts";

/** Options of {@link loadPipeline}. */
export interface LoadOptions {
  /** Values for the file's variables. By default, they are those under its `vars`. */
  readonly vars?: Readonly<Record<string, string | number | boolean | undefined>>;
}

/**
 * Reads a pipeline from a YAML or JSON file. Paths in it are relative to the file.
 *
 * ```ts
 * import { loadPipeline } from "gstpipe";
 *
 * const slate = await loadPipeline("examples/h264_file.yaml", { vars: { output: "/tmp/a.mp4" } });
 * await slate.check();
 * ```
 *
 * @throws {CheckError} With every mistake in the file, each at its `file:line:column`.
 */
export async function loadPipeline(
  path: string | URL,
  options: LoadOptions = {},
): Promise<Pipeline> {
  const { load } = await import("./load.ts");
  return await load(path, options);
}
