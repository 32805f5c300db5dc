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
 * Importing loads nothing native. Using it needs `--allow-ffi` and no other permission, except
 * where `Probe.count` has to build gstpipe's plugin.
 *
 * @module
 */
import { LaunchSyntaxError, parseLaunch as readSyntax } from "./dsl/launch/parse.ts";
import { ParseError } from "./ffi/core/errors.ts";
import { parseLaunch as build, type Pipeline } from "./ffi/objects/pipeline.ts";

export { pullFrames } from "./ffi/data/appsink.ts";
export { type FrameInput, pushFrames } from "./ffi/data/appsrc.ts";
export { Buffer, type Timing } from "./ffi/data/buffer.ts";
export { Caps } from "./ffi/data/caps.ts";
export {
  discover,
  DiscoverError,
  type DiscoverProblem,
  type MediaInfo,
  type StreamInfo,
} from "./ffi/objects/discover.ts";
export { Element } from "./ffi/objects/element.ts";
export {
  DisposedError,
  GstError,
  LibraryError,
  LinkError,
  type LinkProblem,
  ParseError,
  type ParseProblem,
} from "./ffi/core/errors.ts";
export { ElementFactory, type FactoryFilter, type PadTemplate } from "./ffi/objects/factory.ts";
export { PluginFeature, type Rank } from "./ffi/objects/feature.ts";
export type { Frame } from "./ffi/data/frame.ts";
export type { Choice } from "./ffi/core/gtype.ts";
export { Handle } from "./ffi/core/handle.ts";
export { version } from "./ffi/core/init.ts";
export type { Message, Report } from "./ffi/data/message.ts";
export { MiniObject } from "./ffi/data/mini_object.ts";
export { GstObject, type PropertyInput } from "./ffi/objects/object.ts";
export { Pad, type PadDirection, type PadEvent } from "./ffi/objects/pad.ts";
export { Pipeline } from "./ffi/objects/pipeline.ts";
export { Plugin } from "./ffi/objects/plugin.ts";
export {
  PropertyError,
  type PropertyFault,
  type PropertyProblem,
} from "./ffi/objects/property_error.ts";
export type { PropertyInfo, PropertyKind, PropertyRange } from "./ffi/objects/property_info.ts";
export { Registry } from "./ffi/objects/registry.ts";
export { Sample } from "./ffi/data/sample.ts";
export type { State, StateChange } from "./ffi/core/state.ts";
export type { Fields, Structure, Value } from "./ffi/data/value.ts";
export { type Planes, type VideoLayout, videoLayout } from "./ffi/data/video.ts";
export { Probe } from "./runtime/plugin/pad_probe.ts";

/**
 * Builds a pipeline from gst-launch syntax, or throws a `ParseError`.
 *
 * ```ts
 * import { parseLaunch } from "gstpipe/gst";
 *
 * await using pipeline = parseLaunch("videotestsrc name=bars ! fakesink");
 * ```
 */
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
