/**
 * Typed, declarative GStreamer pipelines.
 *
 * ```ts
 * import { sink, src } from "gstpipe";
 *
 * await src.image("slate.png", { fps: 30, duration: "5s" }).to(sink.file("slate.mp4")).run();
 * ```
 *
 * @module
 */
export { bin, launch, pipeline } from "./dsl/compose.ts";
export { el } from "./dsl/el.ts";
export { type LoadOptions, loadPipeline } from "./dsl/file/mod.ts";
export { LaunchSyntaxError } from "./dsl/launch/error.ts";
export { OptionError } from "./dsl/options/validate.ts";
export { sink } from "./dsl/sink.ts";
export { src } from "./dsl/src.ts";
export { CheckError, type FailureKind, PipelineError } from "./runtime/errors.ts";

export type { Chain, End } from "./dsl/chain.ts";
export type { Carried, Element, Media } from "./dsl/element.ts";
export type * from "./dsl/options.generated.ts";
export type {
  CheckOptions,
  FramesOptions,
  LiveElement,
  Pipeline,
  RunningPipeline,
  RunOptions,
  StartOptions,
} from "./dsl/pipeline.ts";
export type { Properties } from "./dsl/properties.ts";
export type { Sink, Sinks } from "./dsl/sink.ts";
export type { MergeInput, Sources } from "./dsl/src.ts";
export type { Frame, Message, Problem, Progress, RunResult } from "./runtime/mod.ts";
