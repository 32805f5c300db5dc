import type { FrameSupply } from "../../runtime/plan.ts";
import { Chain } from "./chain.ts";
import type { After, Carried, Element, Media } from "./element.ts";
import type { InputNode } from "../calls/graph.ts";
import type { PictureSource } from "../calls/sources/picture_source.ts";
import type { Kind } from "../calls/table.ts";
import { checked, type Covers } from "./checked.ts";
import { elements, openChain, unwrap } from "./handles.ts";
import type { Mergeable } from "./hints.ts";
import { type SoundInput, soundOf } from "./sound.ts";
import type * as Options from "../generated/options.ts";
import { OptionError } from "../values/validate.ts";
import { checkProperties, type Properties } from "../values/properties.ts";

/** An input of `src.merge`: a chain, alone or with the properties (and `name`) of its pad. */
export type MergeInput = Chain | { readonly from: Chain; readonly pad?: Properties };

/** The type of {@link src}. */
export interface Sources {
  /**
   * Shows a picture as video, and decodes it only once. The picture is a path, a URL, or in a
   * script the bytes of its file.
   *
   * ```ts
   * import { src } from "gstpipe";
   *
   * src.image("cover.jpg", { duration: "5s", width: 1280, height: 720, fit: "contain" });
   * ```
   */
  image(picture: PictureSource, options?: Options.ImageOptions): Chain<"video">;
  /**
   * Shows pictures in turn: a list in which each has its own time, or those of a folder in natural
   * order.
   *
   * ```ts
   * import { src } from "gstpipe";
   *
   * src.slides([
   *   { image: "a.jpg", duration: "2s", text: "Lisbon" },
   *   { image: "b.jpg", duration: "3s" },
   * ], { crossfade: "500ms" });
   * ```
   */
  slides(
    slides: string | readonly Options.Slide[],
    options?: Options.SlidesOptions,
  ): Chain<"video">;
  /**
   * Shows one colour as video.
   *
   * ```ts
   * import { src } from "gstpipe";
   *
   * src.color("navy", { duration: "3s" }).text("Episode 12", { position: "center" });
   * ```
   */
  color(color: Options.Color, options?: Options.ColorOptions): Chain<"video">;
  /**
   * Plays chains of sound in turn.
   *
   * ```ts
   * import { src } from "gstpipe";
   *
   * src.sequence([src.audio("one.mp3"), src.audio("two.flac")], { crossfade: "2s" });
   * ```
   */
  sequence(chains: readonly Chain<"audio">[], options?: Options.SequenceOptions): Chain<"audio">;
  /**
   * Plays chains in turn, brought to one size and rate. A part with no sound gets silence, and a
   * part with no picture is shown as black.
   *
   * ```ts
   * import { src } from "gstpipe";
   *
   * src.sequence([src.image("title.png", { duration: "3s" }), src.file("talk.mp4")]);
   * ```
   */
  sequence(chains: readonly Chain[], options?: Options.SequenceOptions): Chain<"video">;
  /**
   * Shows a test pattern.
   *
   * ```ts
   * import { src } from "gstpipe";
   *
   * src.test({ pattern: "ball", duration: "5s" });
   * ```
   */
  test(options?: Options.TestOptions): Chain<"video">;
  /**
   * Gives buffers of no particular type, for testing plain elements.
   *
   * ```ts
   * import { src } from "gstpipe";
   *
   * src.fake({ count: 100, size: 1024, fill: "random" });
   * ```
   */
  fake(options?: Options.FakeSourceOptions): Chain<"unknown">;
  /**
   * Plays the video of a file. Its sound goes on to the sinks that take sound.
   *
   * ```ts
   * import { src } from "gstpipe";
   *
   * src.file("talk.mp4", { start: "1:05", end: "12:30" });
   * ```
   */
  file(path: string, options?: Options.MediaOptions): Chain<"video">;
  /**
   * Plays anything that GStreamer opens by a URL, such as HTTP, RTSP, SRT or UDP.
   *
   * ```ts
   * import { src } from "gstpipe";
   *
   * src.uri("rtsp://camera.local/main", { audio: false });
   * src.uri("rtsps://camera.local/main", { user: "admin", password: "p@ss/w0rd", tls: "insecure" });
   * src.uri("http://camera.local/snapshot.jpg", { every: "5s" });
   * ```
   */
  uri(uri: string, options?: Options.UriOptions): Chain<"video">;
  /**
   * Plays sound alone, from any file or URL that has some. A list is played in turn, with no gaps.
   *
   * ```ts
   * import { src } from "gstpipe";
   *
   * src.audio(["one.mp3", "two.flac"], { start: "10s" });
   * ```
   */
  audio(sound: SoundInput, options?: Options.SoundOptions): Chain<"audio">;
  /**
   * Captures from a Video4Linux camera. The device is `/dev/video0` unless another is given.
   *
   * ```ts
   * import { src } from "gstpipe";
   *
   * src.camera("/dev/video2", { width: 1280, height: 720, fps: 30 });
   * ```
   */
  camera(device?: string, options?: Options.CameraOptions): Chain<"video">;
  /**
   * Takes frames from a list or a generator of byte arrays, no faster than the pipeline needs them.
   *
   * ```ts
   * import { src } from "gstpipe";
   *
   * const grey = new Uint8Array(64 * 48).fill(128);
   * src.frames([grey, grey], { format: "GRAY8", width: 64, height: 48 });
   * ```
   */
  frames(
    frames: FrameSupply,
    format: Options.FrameFormat,
  ): Chain<"video">;
  /**
   * Starts a chain at any element.
   *
   * ```ts
   * import { el, src } from "gstpipe";
   *
   * src.from(el.audiotestsrc({ freq: 440 }));
   * ```
   */
  from<Out extends Exclude<Media, "none">>(
    element: Element<Media, Out>,
  ): Chain<After<"unknown", Out>>;
  /**
   * Leads several chains into the element `into`, such as a mixer, a compositor or a muxer. An input
   * is a chain, or `{ from, pad }` with a chain and the properties of its pad.
   *
   * ```ts
   * import { el, src } from "gstpipe";
   *
   * const inset = { from: src.file("guest.mp4"), pad: { xpos: 20, ypos: 20 } };
   * src.merge([src.file("talk.mp4"), inset], { into: el.compositor() });
   * ```
   */
  merge<
    Out extends Exclude<Media, "none">,
    Pad extends string,
    Inputs extends readonly MergeInput[] | [],
  >(
    inputs: Inputs extends Mergeable<Inputs, Pad> ? Inputs : Mergeable<Inputs, Pad>,
    options: { readonly into: Element<Media, Out, Pad> },
  ): Chain<After<"unknown", Out>>;
  /**
   * Starts at a named element of the same pipeline, as in `"demux."`, or at one of its pads.
   *
   * ```ts
   * import { src } from "gstpipe";
   *
   * src.ref("demux.video_0").queue();
   * ```
   */
  ref(reference: string): Chain<"unknown">;
  /**
   * Starts at whichever source element handles a URI, and decodes nothing.
   *
   * ```ts
   * import { el, src } from "gstpipe";
   *
   * src.handler("file:///videos/talk.mp4").pipe(el.qtdemux());
   * ```
   */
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
  const stray = Object.keys(input).find((key) => key !== "from" && key !== "pad");
  if (stray) {
    throw new OptionError(
      `src.merge: "${stray}" belongs to the pad. Write { from, pad: { ${stray} } }.`,
    );
  }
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
    return start("merge", (inputs as MergeInput[]).map(toInput), { into });
  },
  ref: (reference) => start("ref", reference),
  handler: (uri) => start("handler", uri),
});

src satisfies Covers<"source", "element" | "bin">;
