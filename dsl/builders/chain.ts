import type { PictureSource } from "../calls/sources/picture_source.ts";
import type { Frame } from "../../runtime/mod.ts";
import { call, type EndNode, type Node } from "../calls/graph.ts";
import type * as Options from "../generated/options.ts";
import { OptionError } from "../values/validate.ts";
import { checked, type Covers } from "./checked.ts";
import type { AfterAll, Carried, Element, Linkable } from "./element.ts";
import { type Draft, drafts, elements, openChain, sinks, tails, unwrap } from "./handles.ts";
import type { EndItFirst, Hint } from "./hints.ts";
import {
  type FramesOptions,
  Pipeline,
  readFrames,
  readStream,
  type StreamOptions,
} from "./pipeline.ts";
import type { Sink } from "./sink.ts";
import { type SoundInput, soundOf } from "./sound.ts";

/** What a chain that carries `M` can end in: a sink, an element, or a branch with its own steps. */
export type End<M extends Carried> =
  | Sink
  | Element<(M extends "unknown" ? Carried : M) | "any" | "unknown", "none" | "unknown">
  // Written as a method, so that a chain of video can stand wherever any chain can.
  | { build(branch: Chain<M>): Pipeline }["build"];

/**
 * A chain that may carry video.
 * @ignore
 */
export type VideoChain = { readonly carries?: "video" | "unknown" };

function toEnd(end: unknown, builder: string): EndNode {
  if (typeof end === "string" || end instanceof URL) {
    throw new OptionError(
      `${builder}: expected a sink, not a path or a URL. Write ${builder}(sink.file("out.mp4")), ` +
        `or for a server ${builder}(sink.rtmp(url)).`,
    );
  }
  if (typeof end !== "function") {
    return sinks.get(end as object) ??
      unwrap(elements, end, builder, "a sink, an element, or a function that builds a branch");
  }
  const result = end(new Chain({ steps: [] }));
  return Object.freeze(
    unwrap(tails, result, builder, "the function to return its branch, ended by .to()"),
  );
}

function toEnds(ends: readonly unknown[], builder: string): readonly EndNode[] {
  if (ends.length === 0) throw new OptionError(`${builder}: expected at least one sink`);
  return Object.freeze(ends.map((end) => toEnd(end, builder)));
}

function unended(method: string): never {
  throw new OptionError(
    `.${method}: the chain has no end yet. Write .to(sink.file("out.mp4")).${method}().`,
  );
}

/**
 * A source and the steps after it. Every method gives a new value, so a chain can be kept, shared
 * and extended twice. `M` is what it carries.
 */
export class Chain<out M extends Carried = Carried> {
  /** For the type checker only: never set. */
  declare readonly carries?: M;
  readonly #draft: Draft;

  /** Chains come from `src`. */
  constructor(draft: Draft) {
    this.#draft = draft;
    drafts.set(this, draft);
    Object.freeze(this);
  }

  #then<Next extends Carried>(...steps: Node[]): Chain<Next> {
    return new Chain({ ...this.#draft, steps: Object.freeze([...this.#draft.steps, ...steps]) });
  }

  /**
   * Demands a format, and converts nothing: what comes before must be able to give it.
   *
   * ```ts
   * import { src } from "gstpipe";
   *
   * src.test().caps({ format: ["NV12", "I420"], width: 1280, height: 720 });
   * ```
   */
  caps(caps: Options.Caps): Chain<M> {
    return this.#then(checked("step", "caps", caps));
  }

  /**
   * Passes through these elements in turn, and adds nothing around them.
   *
   * ```ts
   * import { el, src } from "gstpipe";
   *
   * src.file("talk.mp4").pipe(el.videoconvert(), el.videoflip({ method: "clockwise" }));
   * ```
   */
  pipe<const E extends readonly Element[]>(
    ...chain: E extends Linkable<M, E> ? E : Linkable<M, E>
  ): Chain<AfterAll<M, E>> {
    const nodes = (chain as readonly unknown[]).map((element) =>
      unwrap(elements, element, ".pipe", "an element from el(); sinks go to .to()")
    );
    return this.#then(...nodes);
  }

  /**
   * Runs what follows on a thread of its own.
   *
   * ```ts
   * import { src } from "gstpipe";
   *
   * src.camera().queue({ maxBuffers: 2, leaky: "downstream" });
   * ```
   */
  queue(options: Options.QueueOptions = {}): Chain<M> {
    return this.#then(checked("step", "queue", options));
  }

  /**
   * Converts video or sound to the given format, or to whatever follows. What is still coded is
   * decoded first.
   *
   * ```ts
   * import { src } from "gstpipe";
   *
   * src.file("talk.mp4").convert({ format: "RGB", fps: 5 });
   * ```
   */
  convert(options: Options.ConvertOptions = {}): Chain<M> {
    return this.#then(checked("step", "convert", options));
  }

  /**
   * Scales the video.
   *
   * ```ts
   * import { src } from "gstpipe";
   *
   * src.file("talk.mp4").resize({ width: 1080, height: 1920, fit: "blur" });
   * ```
   */
  resize(this: VideoChain, options: Options.ResizeOptions): Chain<"video">;
  resize(options: Options.ResizeOptions): Chain<"video"> {
    return this.#then(checked("step", "resize", options));
  }

  /**
   * Draws plain text, which is never read as markup.
   *
   * ```ts
   * import { src } from "gstpipe";
   *
   * src.file("talk.mp4").text("Our guest", { background: "#000a", start: "1s", end: "6s" });
   * ```
   */
  text(this: VideoChain, text: string, options?: Options.TextOptions): Chain<"video">;
  text(text: string, options?: Options.TextOptions): Chain<"video"> {
    return this.#then(checked("step", "text", text, options));
  }

  /**
   * Draws the cues of an SRT or WebVTT file, each at its time.
   *
   * ```ts
   * import { src } from "gstpipe";
   *
   * src.file("talk.mp4").subtitles("talk.srt", { size: 36 });
   * ```
   */
  subtitles(this: VideoChain, path: string, options?: Options.SubtitlesOptions): Chain<"video">;
  subtitles(path: string, options?: Options.SubtitlesOptions): Chain<"video"> {
    return this.#then(checked("step", "subtitles", path, options));
  }

  /**
   * Draws the time that is left of a duration, down to 0:00.
   *
   * ```ts
   * import { src } from "gstpipe";
   *
   * src.image("slate.png").countdown("5m", { position: "center", size: 96 });
   * ```
   */
  countdown(
    this: VideoChain,
    duration: Options.Duration,
    options?: Options.TextOptions,
  ): Chain<"video">;
  countdown(duration: Options.Duration, options?: Options.TextOptions): Chain<"video"> {
    return this.#then(checked("step", "countdown", duration, options));
  }

  /**
   * Draws the local time of day.
   *
   * ```ts
   * import { src } from "gstpipe";
   *
   * src.camera().clock({ format: "%d %b %H:%M", position: "top-right" });
   * ```
   */
  clock(this: VideoChain, options?: Options.ClockOptions): Chain<"video">;
  clock(options: Options.ClockOptions = {}): Chain<"video"> {
    return this.#then(checked("step", "clock", options));
  }

  /**
   * Draws a picture over the video, with its transparency. The picture is a path, a URL, or in a
   * script the bytes of its file.
   *
   * ```ts
   * import { src } from "gstpipe";
   *
   * src.file("talk.mp4").overlay("logo.png", { position: "top-right", x: 24, y: 24 });
   * ```
   */
  overlay(
    this: VideoChain,
    picture: PictureSource,
    options?: Options.OverlayOptions,
  ): Chain<"video">;
  overlay(picture: PictureSource, options?: Options.OverlayOptions): Chain<"video"> {
    return this.#then(checked("step", "overlay", picture, options));
  }

  /**
   * Gives the video this sound, in place of its own. Endless video ends with the sound, and other
   * video cuts it short.
   *
   * ```ts
   * import { src } from "gstpipe";
   *
   * src.image("cover.jpg").audio("song.mp3");
   * ```
   */
  audio(this: VideoChain, sound: SoundInput, options?: Options.AudioOptions): Chain<"video">;
  audio(sound: SoundInput, options?: Options.AudioOptions): Chain<"video"> {
    return this.#then(checked("step", "audio", soundOf(sound), options));
  }

  /**
   * Adds a sound to the chain's own, if it has any, without clipping. The chain keeps its length.
   *
   * ```ts
   * import { src } from "gstpipe";
   *
   * src.file("talk.mp4").mix("music.mp3", { volume: 0.2, loop: true, duck: true });
   * ```
   */
  mix(sound: SoundInput, options?: Options.MixOptions): Chain<M> {
    return this.#then(checked("step", "mix", soundOf(sound), options));
  }

  /**
   * Multiplies the sound by a factor. With a `name`, its `volume` can be set while it plays.
   *
   * ```ts
   * import { src } from "gstpipe";
   *
   * src.file("talk.mp4").volume(0.5);
   * ```
   */
  volume(factor: number, options?: Options.VolumeOptions): Chain<M> {
    return this.#then(checked("step", "volume", factor, options));
  }

  /**
   * Fades picture and sound in at the start, and out at the end.
   *
   * ```ts
   * import { src } from "gstpipe";
   *
   * src.file("talk.mp4").fade({ in: "500ms", out: "2s" });
   * ```
   */
  fade(options: Options.FadeOptions): Chain<M> {
    return this.#then(checked("step", "fade", options));
  }

  /**
   * Shows another source whenever this chain has no frames, and keeps trying to get them back. Of a
   * list, it shows the first that has frames, and black if none has.
   *
   * ```ts
   * import { src } from "gstpipe";
   *
   * const slate = src.image("slate.png");
   * src.uri("rtsp://camera.local/main").fallback(slate, { timeout: "3s" });
   * src.uri("rtsp://camera.local/main").fallback([src.uri("rtsp://spare.local/main"), slate]);
   * ```
   */
  fallback(
    this: VideoChain,
    source: VideoChain | readonly VideoChain[],
    options?: Options.FallbackOptions,
  ): Chain<"video">;
  fallback(
    source: VideoChain | readonly VideoChain[],
    options: Options.FallbackOptions = {},
  ): Chain<"video"> {
    openChain(this, ".fallback");
    const chains = Object.freeze([source].flat().map((chain) => openChain(chain, ".fallback")));
    if (chains.length === 0) throw new OptionError(".fallback: expected at least one chain");
    return this.#then(checked("step", "fallback", chains, options));
  }

  /**
   * Sends a copy to each branch, through a queue, and goes on. A branch is a sink, or a function
   * that builds one.
   *
   * ```ts
   * import { sink, src } from "gstpipe";
   *
   * src.file("talk.mp4").tee((small) => small.resize({ width: 320 }).to(sink.file("poster.jpg")));
   * ```
   */
  tee(...branches: (End<M> | Hint<"For a file, write .tee(sink.file(path))">)[]): Chain<M> {
    return this.#then(checked("step", "tee", toEnds(branches, ".tee")));
  }

  /**
   * Makes the next link join every pad that it can, as `:` does in a launch line.
   *
   * ```ts
   * import { el, src } from "gstpipe";
   *
   * src.from(el.uridecodebin({ uri: "file:///talk.mp4" })).linkAll().to(el("playsink"));
   * ```
   */
  linkAll(): Chain<M> {
    return this.#then(checked("step", "linkAll", {}));
  }

  /**
   * Ends the chain, and gives a pipeline that can be run. Several ends each get a copy. An end is a
   * sink, an element, or a function that builds a branch.
   *
   * ```ts
   * import { sink, src } from "gstpipe";
   *
   * src.file("talk.mp4").to(sink.file("talk.webm"), sink.file("talk.mp3"));
   * ```
   */
  to(...ends: (End<M> | Hint<"For a file, write .to(sink.file(path))">)[]): Pipeline {
    const { from, steps } = this.#draft;
    const to = toEnds(ends, ".to");
    const pipeline = new Pipeline(from ? [{ from, steps, to }] : []);
    if (!from) tails.set(pipeline, { steps, to });
    return pipeline;
  }

  /**
   * Runs the chain and yields its frames, no faster than the loop takes them. A frame's `data` is
   * detached when the loop moves on. Leaving the loop stops the pipeline.
   *
   * ```ts
   * import { src } from "gstpipe";
   *
   * for await (const frame of src.test({ numBuffers: 2 }).convert({ format: "RGB" }).frames()) {
   *   console.log(frame.timestamp, frame.data.length);
   * }
   * ```
   */
  frames(options?: FramesOptions): AsyncGenerator<Frame, void, undefined> {
    return readFrames(
      [{ ...openChain(this, ".frames"), to: [call("frames", undefined)] }],
      options,
    );
  }

  /**
   * Gives the chain as the bytes of a fragmented MP4 or a WebM, as for a `Response`. It runs from
   * the first read, no faster than it is read, and cancelling the stream stops it.
   *
   * ```ts
   * import { src } from "gstpipe";
   *
   * const video = src.test({ numBuffers: 2 }).stream("mp4");
   * await new Response(video, { headers: { "content-type": "video/mp4" } }).bytes();
   * ```
   */
  stream(format: "mp4" | "webm", options?: StreamOptions): ReadableStream<Uint8Array> {
    return readStream(openChain(this, ".stream"), format, options);
  }

  /**
   * Only a pipeline has this: call `.to()` first.
   * @ignore
   */
  check(this: EndItFirst, _options?: unknown): never {
    return unended("check");
  }

  /**
   * Only a pipeline has this: call `.to()` first.
   * @ignore
   */
  run(this: EndItFirst, _options?: unknown): never {
    return unended("run");
  }

  /**
   * Only a pipeline has this: call `.to()` first.
   * @ignore
   */
  start(this: EndItFirst, _options?: unknown): never {
    return unended("start");
  }
}

Chain.prototype satisfies Covers<"step", "element" | "bin" | "ref" | "handler">;
