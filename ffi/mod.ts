// The core of the binding, which is all that running a pipeline needs. Probing and frames are
// imported from their own files, so that scripts that use neither do not load them.
export { Caps } from "./caps.ts";
export { Element } from "./element.ts";
export {
  DisposedError,
  GstError,
  LibraryError,
  LinkError,
  type LinkProblem,
  ParseError,
  type ParseProblem,
} from "./errors.ts";
export { ElementFactory, type FactoryFilter, type PadTemplate } from "./factory.ts";
export { PluginFeature, type Rank } from "./feature.ts";
export type { Choice } from "./gtype.ts";
export { init, version } from "./init.ts";
export type { Message, Report } from "./message.ts";
export { GstObject } from "./object.ts";
export { Pad, type PadDirection, type PadEvent } from "./pad.ts";
export { parseLaunch, Pipeline } from "./pipeline.ts";
export { Plugin } from "./plugin.ts";
export { PropertyError, type PropertyFault, type PropertyProblem } from "./property_error.ts";
export type { PropertyInfo, PropertyKind, PropertyRange } from "./property_info.ts";
export type { PropertyInput } from "./property_input.ts";
export { Registry } from "./registry.ts";
export type { State, StateChange } from "./state.ts";
export type { Fields, Structure, Value } from "./value.ts";
