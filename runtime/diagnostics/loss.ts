/**
 * A live source that is lost during a run.
 * @module
 */
import type { Report } from "../../ffi/mod.ts";
import { PipelineError } from "./errors.ts";

/** The domain of the warning with which our own sources say so. */
const LOST = "gstpipe-lost";

/** Whether a message says that a source is gone. A local camera only fails, once it is `underWay`. */
export function isLoss(message: Report, underWay: () => boolean): boolean {
  if (message.type === "warning") return message.domain === LOST;
  return message.factory === "v4l2src" &&
    !/not-negotiated|not-linked/.test(message.debug ?? "") && underWay();
}

/** The failure of a run whose `files` have been finished after a loss. */
export function lossError(report: Report, files: readonly string[]): PipelineError {
  const { source: element, domain, text, debug } = report;
  const cause = domain === LOST
    ? text
    : `Lost the camera (${text.replace(/\.\s*$/, "")}). Check its cable and its power, or add ` +
      ".fallback() to wait for it to come back.";
  const names = new Intl.ListFormat("en").format(files.map((path) => `"${path}"`));
  const kept = names && ` What came until then is in ${names}.`;
  return new PipelineError(cause + kept, { kind: "lost", element, gstMessage: text, debug });
}
