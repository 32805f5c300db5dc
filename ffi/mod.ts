// The core of the binding, which is all that running a pipeline needs. Probing and frames are
// imported from their own files, so that scripts that use neither do not load them.
export { Caps } from "./data/caps.ts";
export { Element } from "./objects/element.ts";
export {
  DisposedError,
  GstError,
  LibraryError,
  LinkError,
  type LinkProblem,
  ParseError,
  type ParseProblem,
} from "./core/errors.ts";
export { ElementFactory, type FactoryFilter, type PadTemplate } from "./objects/factory.ts";
export { PluginFeature, type Rank } from "./objects/feature.ts";
export type { Choice } from "./core/gtype.ts";
export { init, version } from "./core/init.ts";
export type { Message, Report } from "./data/message.ts";
export { GstObject, type PropertyInput } from "./objects/object.ts";
export { Pad, type PadDirection, type PadEvent } from "./objects/pad.ts";
export { parseLaunch, Pipeline } from "./objects/pipeline.ts";
export { Plugin } from "./objects/plugin.ts";
export {
  PropertyError,
  type PropertyFault,
  type PropertyProblem,
} from "./objects/property_error.ts";
export type { PropertyInfo, PropertyKind, PropertyRange } from "./objects/property_info.ts";
export { Registry } from "./objects/registry.ts";
export type { State, StateChange } from "./core/state.ts";
export type { Fields, Structure, Value } from "./data/value.ts";
