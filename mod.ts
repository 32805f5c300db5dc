/**
 * Typed, declarative GStreamer pipelines.
 *
 * ```ts
 * import { sink, src } from "gstpipe";
 *
 * await src.color("navy", { duration: "5s" }).text("Back soon").to(sink.file("slate.mp4")).run();
 * ```
 *
 * @module
 */
export { bin, launch, pipeline } from "./dsl/builders/compose.ts";
export { el } from "./dsl/builders/el.ts";
export { type LoadOptions, loadPipeline } from "./dsl/file/mod.ts";
export { LaunchSyntaxError } from "./dsl/launch/error.ts";
export { OptionError } from "./dsl/values/validate.ts";
export { probe } from "./dsl/builders/pipeline.ts";
export { sink } from "./dsl/builders/sink.ts";
export { src } from "./dsl/builders/src.ts";
export { CheckError, type FailureKind, PipelineError } from "./runtime/diagnostics/errors.ts";

export type { Chain, End } from "./dsl/builders/chain.ts";
export type { Carried, Element, Media } from "./dsl/builders/element.ts";
export type { PictureSource } from "./dsl/calls/sources/picture_source.ts";
export type * from "./dsl/generated/options.ts";
export type {
  CheckOptions,
  FramesOptions,
  LiveElement,
  Pipeline,
  RunningPipeline,
  RunOptions,
  StartOptions,
  StreamOptions,
} from "./dsl/builders/pipeline.ts";
export type { Properties } from "./dsl/values/properties.ts";
export type { Sink, Sinks } from "./dsl/builders/sink.ts";
export type { MergeInput, Sources } from "./dsl/builders/src.ts";
export type {
  Frame,
  MediaSummary,
  MediaTrack,
  Message,
  Problem,
  Progress,
  RadioStatus,
  RunResult,
  SinkStatus,
  SourceStatus,
  Status,
  Warning,
} from "./runtime/mod.ts";
