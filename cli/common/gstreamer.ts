import { init, LibraryError } from "../../ffi/mod.ts";
import { PipelineError } from "../../runtime/diagnostics/errors.ts";

/** Loads GStreamer, or throws the error that says how to install it. */
export function requireGStreamer(): void {
  try {
    init();
  } catch (cause) {
    if (!(cause instanceof LibraryError)) throw cause;
    throw new PipelineError(cause.message, { kind: "missing-library", cause });
  }
}
