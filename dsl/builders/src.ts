import type { FrameSupply } from "../../runtime/plan.ts";
import { Chain } from "./chain.ts";
import type { After, Carried, Element, Media } from "./element.ts";
import type { InputNode } from "../calls/graph.ts";
import type { PictureSource } from "../calls/sources/picture_source.ts";
import type { Kind } from "../calls/table.ts";
import { checked, type Covers } from "./checked.ts";
import { elements, openChain, unwrap } from "./handles.ts";
import { type SoundInput, soundOf } from "./sound.ts";
import type * as Options from "../generated/options.ts";
import { OptionError } from "../values/validate.ts";
import { checkProperties, type Properties } from "../values/properties.ts";

/** An input of `src.merge`: a chain, alone or with the properties (and `name`) of its pad. */
export type MergeInput = Chain | { readonly from: Chain; readonly pad?: Properties };

/** The type of {@link src}. */
export interface Sources {
  /** A picture as video, decoded once. Endless unless it has a length or `.audio` follows. */
  image(picture: PictureSource, options?: Options.ImageOptions): Chain<"video">;
  /** Pictures in turn, each for its own time, or those of a folder in natural order. */
  slides(
    slides: string | readonly Options.Slide[],
    options?: Options.SlidesOptions,
  ): Chain<"video">;
  /** One colour as video. Endless unless it has a length or `.audio` follows. */
  color(color: Options.Color, options?: Options.ColorOptions): Chain<"video">;
  /** Chains in turn, brought to one size and rate. A part with no sound gets silence. */
  sequence(chains: readonly Chain<"audio">[], options?: Options.SequenceOptions): Chain<"audio">;
  /** The same for chains with a picture. Sound alone is shown as black among them. */
  sequence(chains: readonly Chain[], options?: Options.SequenceOptions): Chain<"video">;
  /** A test pattern. */
  test(options?: Options.TestOptions): Chain<"video">;
  /** Buffers of no particular type. */
  fake(options?: Options.FakeSourceOptions): Chain<"unknown">;
  /** The decoded video of a file. Its audio goes on to the sinks that take audio. */
  file(path: string, options?: Options.MediaOptions): Chain<"video">;
  /** Like `file`, for anything that GStreamer opens: HTTP, RTSP, SRT, UDP and more. */
  uri(uri: string, options?: Options.MediaOptions): Chain<"video">;
  /** Sound alone, from any file or URL that has some. A list is played in turn, with no gaps. */
  audio(sound: SoundInput, options?: Options.SoundOptions): Chain<"audio">;
  /** A Video4Linux camera; `/dev/video0` by default. */
  camera(device?: string, options?: Options.CameraOptions): Chain<"video">;
  /** Frames from script code, read only as fast as the pipeline takes them. */
  frames(
    frames: FrameSupply,
    format: Options.FrameFormat,
  ): Chain<"video">;
  /** Starts a chain at any element. */
  from<Out extends Exclude<Media, "none">>(
    element: Element<Media, Out>,
  ): Chain<After<"unknown", Out>>;
  /** Leads several chains into a mixer, compositor or muxer, each through a queue. */
  merge<Out extends Exclude<Media, "none">>(
    inputs: readonly MergeInput[],
    options: { readonly into: Element<Media, Out> },
  ): Chain<After<"unknown", Out>>;
  /** Starts at a named element of the same pipeline: `"demux."` or `"demux.video_0"`. */
  ref(reference: string): Chain<"unknown">;
  /** The source element that handles a URI, with no decoding. */
  handler(uri: string): Chain<"unknown">;
}

function start<M extends Carried>(
  kind: Kind<"source">,
  argument: unknown,
  options?: unknown,
): Chain<M> {
  return new Chain({ from: checked("source", kind, argument, options), steps: [] });
}

function toInput(input: MergeInput): InputNode {
  if (input instanceof Chain) return openChain(input, "src.merge");
  const chain = openChain(input?.from, "src.merge");
  return input.pad ? { ...chain, pad: checkProperties("src.merge", input.pad) } : chain;
}

/**
 * Where chains start.
 *
 * ```ts
 * import { sink, src } from "gstpipe";
 *
 * await src.test({ numBuffers: 10 }).to(sink.fake()).run();
 * ```
 */
export const src: Sources = Object.freeze<Sources>({
  image: (picture, options) => start("image", picture, options),
  slides: (slides, options) => start("slides", slides, options),
  color: (color, options) => start("color", color, options),
  sequence(chains: readonly Chain[], options?: Options.SequenceOptions): Chain<never> {
    if (!Array.isArray(chains) || chains.length === 0) {
      throw new OptionError("src.sequence: expected a list of chains, with at least one in it");
    }
    const parts = Object.freeze(chains.map((chain) => openChain(chain, "src.sequence")));
    return start("sequence", parts, options);
  },
  test: (options = {}) => start("test", options),
  fake: (options = {}) => start("fake", options),
  file: (path, options) => start("file", path, options),
  uri: (uri, options) => start("uri", uri, options),
  audio: (sound, options) => start("audio", soundOf(sound), options),
  camera: (device, options) => start("camera", device, options),
  frames(frames, format) {
    const iterable = Symbol.iterator in Object(frames) || Symbol.asyncIterator in Object(frames);
    if (!iterable || typeof frames === "string" || ArrayBuffer.isView(frames)) {
      throw new OptionError("src.frames: expected a list or a generator of byte arrays");
    }
    return start("frames", frames, format);
  },
  from: (element) =>
    new Chain({ from: unwrap(elements, element, "src.from", "an element from el()"), steps: [] }),
  merge(inputs, options) {
    const into = elements.get(options?.into);
    if (!Array.isArray(inputs) || inputs.length === 0 || into?.kind !== "element") {
      throw new OptionError("src.merge: expected a list of chains, then { into: an element }");
    }
    return start("merge", inputs.map(toInput), { into });
  },
  ref: (reference) => start("ref", reference),
  handler: (uri) => start("handler", uri),
});

src satisfies Covers<"source", "element" | "bin">;
