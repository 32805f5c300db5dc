/**
 * The one immutable graph that builders, pipeline files and launch lines all make. A node records
 * a builder call: its name, its first argument and its options, checked but as they were written.
 * @module
 */
import type { FrameSupply } from "../../runtime/plan.ts";
import type * as Options from "../generated/options.ts";

interface Call<Kind extends string, Argument, CallOptions = Readonly<Record<never, never>>> {
  readonly kind: Kind;
  readonly argument: Argument;
  readonly options: CallOptions;
}

/** Properties, under GStreamer's names. */
export type NodeProperties = Readonly<Record<string, Options.PropertyValue>>;

/** Nodes that pass straight to GStreamer, and may stand anywhere. A bin's `type` is its factory. */
export type ElementNode =
  | Call<"element", string, NodeProperties>
  | Call<"bin", readonly ChainNode[], NodeProperties>
  | Call<"ref", string>
  | Call<"handler", string>;

/** Where a chain starts. */
export type SourceNode =
  | Call<"image", string, Options.ImageOptions>
  | Call<"slides", readonly Options.Slide[], Options.SlidesOptions>
  | Call<"test", Options.TestOptions>
  | Call<"fake", Options.FakeSourceOptions>
  | Call<"file", string, Options.MediaOptions>
  | Call<"uri", string, Options.MediaOptions>
  | Call<"camera", string, Options.CameraOptions>
  | Call<"frames", FrameSupply, Options.FrameFormat>
  | Call<"merge", readonly InputNode[], { readonly into: NodeOf<ElementNode, "element"> }>
  | ElementNode;

/** What a chain passes through. */
export type StepNode =
  | Call<"caps", Options.Caps>
  | Call<"queue", Options.QueueOptions>
  | Call<"convert", Options.ConvertOptions>
  | Call<"resize", Options.ResizeOptions>
  | Call<"text", string, Options.TextOptions>
  | Call<"overlay", string, Options.OverlayOptions>
  | Call<"audio", string>
  | Call<"fallback", OpenChainNode, Options.FallbackOptions>
  | Call<"tee", readonly EndNode[]>
  | Call<"linkAll", Readonly<Record<never, never>>>
  | ElementNode;

/** Where a chain ends. `frames` is the end that `.frames()` reads. */
export type SinkNode =
  | Call<"file", string, Options.FileOptions>
  | Call<"display", Options.PlainSinkOptions>
  | Call<"fake", Options.PlainSinkOptions>
  | Call<"hls", string, Options.HlsOptions>
  | Call<"rtsp", Options.RtspOptions>
  | Call<"rtmp", string, Options.EncodingOptions>
  | Call<"srt", string, Options.EncodingOptions>
  | Call<"device", string>
  | Call<"frames", undefined>
  | ElementNode;

/** The rest of a chain, from some point on. */
export interface Tail {
  readonly steps: readonly StepNode[];
  readonly to: readonly EndNode[];
}

/** A sink, or a branch with steps of its own. */
export type EndNode = SinkNode | ({ readonly kind: "branch" } & Tail);

/** A chain that leads into something else. */
export interface OpenChainNode {
  readonly from: SourceNode;
  readonly steps: readonly StepNode[];
}

/** An input of `merge`. `pad` holds the properties of its pad, and perhaps the pad's `name`. */
export interface InputNode extends OpenChainNode {
  readonly pad?: NodeProperties;
}

/** A whole chain. `to` is empty where others refer to its last element, or that needs no sink. */
export interface ChainNode extends OpenChainNode, Tail {}

/** A pipeline: chains that run together. */
export type Graph = readonly ChainNode[];

/** The nodes of one kind, out of a union. */
export type NodeOf<Node, Kind extends string> = Extract<Node, { readonly kind: Kind }>;

/** Makes a frozen node. */
export function call<const Kind extends string, Argument, CallOptions = Record<never, never>>(
  kind: Kind,
  argument: Argument,
  options: CallOptions = {} as CallOptions,
): Call<Kind, Argument, CallOptions> {
  return Object.freeze({
    kind,
    argument: Array.isArray(argument) ? Object.freeze(argument) : argument,
    options: Object.freeze(options),
  });
}
