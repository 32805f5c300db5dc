/**
 * The temporary files of muxers that put their index first. Such a muxer opens its file at the
 * first frame, and locks itself up for good if it cannot, so that must not fail.
 * @module
 */
import { HeldFile } from "../../ffi/core/held_file.ts";
import type { Pipeline } from "../../ffi/mod.ts";
import { saveDescriptorFor } from "../../ffi/objects/pad_flow.ts";
import { PipelineError } from "../diagnostics/errors.ts";
import { fileFailure } from "./files.ts";

/** Makes each such file now, and keeps it open for as long as the result. Nothing may be playing. */
export function holdMuxerFiles(pipeline: Pipeline, onMade: (path: string) => void): Disposable {
  using kept = new DisposableStack();
  using stack = new DisposableStack();
  for (const muxer of pipeline.children({ recursive: true }).map((each) => stack.use(each))) {
    if (!muxer.property("faststart-file") || !muxer.get("faststart")) continue;
    const path = String(muxer.get("faststart-file"));
    try {
      muxer.set("faststart-file", kept.use(new HeldFile(path)).name);
      onMade(path);
      for (const pad of muxer.pads().map((each) => stack.use(each))) {
        if (pad.direction === "sink") saveDescriptorFor(pad);
      }
    } catch (cause) {
      const { message, kind } = fileFailure("write", path, cause);
      throw new PipelineError(`${muxer.name} gets no temporary file. ${message}`, {
        kind,
        element: muxer.name,
        cause,
      });
    }
  }
  return kept.move();
}
