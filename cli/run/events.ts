/**
 * What a run tells its user, as data: `--json` prints exactly these.
 * @module
 */
import type { FileProblem } from "../../dsl/file/source.ts";
import {
  CheckError,
  exactMessage,
  type FailureKind,
  PipelineError,
} from "../../runtime/diagnostics/errors.ts";
import type { Message, Progress, RunResult, Warning } from "../../runtime/mod.ts";
import { printable } from "../../runtime/diagnostics/printable.ts";
import { out } from "../common/terminal.ts";

/** Times are in milliseconds. */
export type RunEvent =
  | { event: "started" | "stopping" }
  | ({ event: "progress"; remaining?: number } & Progress)
  | { event: "control"; url: string }
  | { event: "listening"; element: string; url: string }
  | { event: "switched"; element: string; active: string; source: string; reason: string }
  | { event: "connected"; element: string; target: string }
  | { event: "disconnected"; element: string; target: string; reason: string }
  | { event: "recording" | "recorded" | "removed"; element: string; path: string }
  | ({ event: "warning" } & Warning)
  | ({ event: "done"; elapsed: number } & RunResult)
  | { event: "error"; kind: FailureKind; message: string; element?: string; problems?: object[] };

/** Prints an event as a line of JSON. */
export function printEvent(event: { readonly event: string }): void {
  out.line(printable(JSON.stringify(event)));
}

/** The event for a message from the pipeline, if a user would want to know of it. */
export function eventOf(message: Message): RunEvent | undefined {
  const element = message.source;
  if (message.type !== "element") return undefined;
  const field = (name: string) => String(message.fields[name]);
  switch (message.name) {
    case "rtsp-listening":
      return { event: "listening", element, url: field("url") };
    case "feedswitch":
      return {
        event: "switched",
        element,
        active: field("active"),
        source: field("source"),
        reason: field("reason"),
      };
    case "segment-opened":
      return { event: "recording", element, path: field("path") };
    case "segment-closed":
      return { event: "recorded", element, path: field("path") };
    case "segment-removed":
      return { event: "removed", element, path: field("path") };
    case "sink-connected":
      return { event: "connected", element, target: field("target") };
    case "sink-disconnected":
      return { event: "disconnected", element, target: field("target"), reason: field("reason") };
  }
}

/** The event for the error that ended a run. */
export function errorEvent(error: Error): RunEvent {
  const { kind, element } = error instanceof PipelineError ? error : {
    kind: error instanceof Deno.errors.NotCapable ? "permission" : "invalid",
    element: undefined,
  };
  const problems = error instanceof CheckError
    ? (error.problems as FileProblem[]).map(({ message, file, line, column }) => (
      { message, file, line, column }
    ))
    : undefined;
  return {
    event: "error",
    kind: kind as FailureKind,
    message: exactMessage(error),
    element,
    problems,
  };
}
