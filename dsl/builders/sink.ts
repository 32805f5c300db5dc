import type { Kind } from "../calls/table.ts";
import type * as Options from "../generated/options.ts";
import { checked, type Covers } from "./checked.ts";
import { sinks } from "./handles.ts";

/** An end for a chain, made by `sink`. */
export interface Sink {
  /** The call that made it, such as `"file"`. */
  readonly sink: string;
}

/** The type of {@link sink}. */
export interface Sinks {
  /**
   * Writes a video (.mp4, .mov, .mkv, .webm), sound alone (.mp3, .m4a, .wav, .flac, .opus), or the
   * first frame as a picture (.png, .jpg). An earlier file is replaced only on success. A live
   * recording takes a numbered name beside it instead.
   *
   * ```ts
   * import { sink, src } from "gstpipe";
   *
   * src.file("talk.mov").to(sink.file("talk.mp4", { quality: 60 }), sink.file("talk.mp3"));
   * ```
   */
  file(path: string, options?: Options.FileOptions): Sink;
  /**
   * Writes a picture (.png, .jpg) every so often. `{n}` in the name counts them. Without it, the
   * one file is replaced each time. No picture is ever seen half written.
   *
   * ```ts
   * import { sink, src } from "gstpipe";
   *
   * src.file("talk.mp4").to(sink.pictures("thumbs/{n}.jpg", { every: "10s" }));
   * ```
   */
  pictures(pattern: string, options?: Options.PicturesOptions): Sink;
  /**
   * Shows the video in a window, and plays the sound on the speakers.
   *
   * ```ts
   * import { sink, src } from "gstpipe";
   *
   * src.file("talk.mp4").to(sink.display());
   * ```
   */
  display(options?: Options.PlainSinkOptions): Sink;
  /**
   * Discards everything.
   *
   * ```ts
   * import { sink, src } from "gstpipe";
   *
   * src.test({ duration: "1s" }).to(sink.fake({ sync: true }));
   * ```
   */
  fake(options?: Options.PlainSinkOptions): Sink;
  /**
   * Writes a live HLS playlist, with its segments beside it.
   *
   * ```ts
   * import { sink, src } from "gstpipe";
   *
   * src.camera().to(sink.hls("live/index.m3u8", { segment: "4s" }));
   * ```
   */
  hls(playlist: string, options?: Options.HlsOptions): Sink;
  /**
   * Serves the stream to RTSP viewers. Only this machine can watch, unless `host` says otherwise.
   *
   * ```ts
   * import { sink, src } from "gstpipe";
   *
   * src.image("slate.png").to(sink.rtsp({ port: 8554, path: "/slate" }));
   * ```
   */
  rtsp(options?: Options.RtspOptions): Sink;
  /**
   * Publishes to an RTMP server, and connects again when that is lost. A chain with no sound gets
   * silence.
   *
   * ```ts
   * import { sink, src } from "gstpipe";
   *
   * src.camera().to(sink.rtmp("rtmp://live.example.com/app/KEY", { bitrate: 2500 }));
   * ```
   */
  rtmp(url: string, options?: Options.EncodingOptions): Sink;
  /**
   * Sends MPEG-TS over SRT, and connects again when that is lost.
   *
   * ```ts
   * import { sink, src } from "gstpipe";
   *
   * src.camera().to(sink.srt("srt://studio.example.com:7001"));
   * ```
   */
  srt(uri: string, options?: Options.EncodingOptions): Sink;
  /**
   * Writes to a v4l2loopback device, which other programs see as a camera.
   *
   * ```ts
   * import { sink, src } from "gstpipe";
   *
   * src.image("slate.png").to(sink.device("/dev/video10"));
   * ```
   */
  device(path: string): Sink;
  /**
   * Ends at a named element of the same pipeline, as in `"mux."`, or at one of its pads.
   *
   * ```ts
   * import { el, sink, src } from "gstpipe";
   *
   * src.test().pipe(el.x264enc()).to(sink.ref("mux.video_0"));
   * ```
   */
  ref(reference: string): Sink;
  /**
   * Ends at whichever sink element handles a URI, and encodes nothing.
   *
   * ```ts
   * import { el, sink, src } from "gstpipe";
   *
   * src.test().pipe(el.x264enc(), el.mpegtsmux()).to(sink.handler("udp://127.0.0.1:5000"));
   * ```
   */
  handler(uri: string): Sink;
}

function end(kind: Kind<"sink">, argument: unknown, options?: unknown): Sink {
  const value = Object.freeze({ sink: kind });
  sinks.set(value, checked("sink", kind, argument, options));
  return value;
}

/** Where chains end. Each adds the converters, encoders and muxers that it needs. */
export const sink: Sinks = Object.freeze<Sinks>({
  file: (path, options) => end("file", path, options),
  pictures: (pattern, options) => end("pictures", pattern, options),
  display: (options = {}) => end("display", options),
  fake: (options = {}) => end("fake", options),
  hls: (playlist, options) => end("hls", playlist, options),
  rtsp: (options = {}) => end("rtsp", options),
  rtmp: (url, options) => end("rtmp", url, options),
  srt: (uri, options) => end("srt", uri, options),
  device: (path) => end("device", path),
  ref: (reference) => end("ref", reference),
  handler: (uri) => end("handler", uri),
});

sink satisfies Covers<"sink", "element" | "bin" | "frames" | "snapshot" | "stream">;
