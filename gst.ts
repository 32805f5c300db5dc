/**
 * GStreamer's object model, as small wrappers that each own one native reference.
 *
 * ```ts
 * import { ElementFactory } from "./gst.ts";
 *
 * using factory = ElementFactory.find("videotestsrc")!;
 * using source = factory.make();
 * source.set("pattern", "ball");
 * console.log(factory.klass, source.get("pattern"));
 * ```
 *
 * Importing loads nothing native. Using it needs `--allow-ffi` and no other permission.
 *
 * @module
 */
import { LaunchSyntaxError, parseLaunch as readSyntax } from "./dsl/launch/parse.ts";
import { ParseError } from "./ffi/errors.ts";
import { parseLaunch as build, type Pipeline } from "./ffi/pipeline.ts";

export { pullFrames } from "./ffi/appsink.ts";
export { type FrameInput, pushFrames } from "./ffi/appsrc.ts";
export { Buffer, type Timing } from "./ffi/buffer.ts";
export { Caps } from "./ffi/caps.ts";
export {
  discover,
  DiscoverError,
  type DiscoverProblem,
  type MediaInfo,
  type StreamInfo,
} from "./ffi/discover.ts";
export { Element } from "./ffi/element.ts";
export {
  DisposedError,
  GstError,
  LibraryError,
  LinkError,
  type LinkProblem,
  ParseError,
  type ParseProblem,
} from "./ffi/errors.ts";
export { ElementFactory, type FactoryFilter, type PadTemplate } from "./ffi/factory.ts";
export { PluginFeature, type Rank } from "./ffi/feature.ts";
export type { Frame } from "./ffi/frame.ts";
export type { Choice } from "./ffi/gtype.ts";
export { Handle } from "./ffi/handle.ts";
export { version } from "./ffi/init.ts";
export type { Message, Report } from "./ffi/message.ts";
export { MiniObject } from "./ffi/mini_object.ts";
export { GstObject } from "./ffi/object.ts";
export { Pad, type PadDirection, type PadEvent } from "./ffi/pad.ts";
export { Pipeline } from "./ffi/pipeline.ts";
export { Plugin } from "./ffi/plugin.ts";
export { Probe } from "./ffi/probe.ts";
export { PropertyError, type PropertyFault, type PropertyProblem } from "./ffi/property_error.ts";
export type { PropertyInfo, PropertyKind, PropertyRange } from "./ffi/property_info.ts";
export type { PropertyInput } from "./ffi/property_input.ts";
export { Registry } from "./ffi/registry.ts";
export { Sample } from "./ffi/sample.ts";
export type { State, StateChange } from "./ffi/state.ts";
export type { Fields, Structure, Value } from "./ffi/value.ts";
export { type Planes, type VideoLayout, videoLayout } from "./ffi/video.ts";

/** Builds a pipeline from gst-launch syntax, or throws a `ParseError`. */
export function parseLaunch(text: string): Pipeline {
  try {
    // GStreamer's own parser crashes the process on some syntax errors.
    readSyntax(text);
  } catch (error) {
    if (!(error instanceof LaunchSyntaxError)) throw error;
    throw new ParseError(text.trim() === "" ? "empty" : "syntax", error.message);
  }
  return build(text);
}
