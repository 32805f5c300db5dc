/**
 * Runs compiled plans. This is all that the language sees of the runtime.
 * @module
 */
export type { Frame } from "../ffi/data/frame.ts";
export type { Message, Value } from "../ffi/mod.ts";
export type { Warning } from "./diagnostics/warnings.ts";
export type { Compile, Problem } from "./plan.ts";
export type { MediaSummary, MediaTrack } from "./probe.ts";
export type { Progress } from "./session/progress.ts";
export { check, frames, type Options, planFor, probe, run, start } from "./run.ts";
export type { RadioStatus, SinkStatus, SourceStatus, Status } from "./session/status.ts";
export { stream } from "./stream.ts";
export type { RunResult, Session } from "./session/session.ts";
