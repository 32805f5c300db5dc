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
   * A video (.mp4, .mov, .mkv, .webm), sound alone (.mp3, .m4a, .wav, .flac, .opus) or the first
   * frame as a picture (.png, .jpg). An earlier file is replaced only on success; a live recording
   * takes a numbered name beside it instead.
   */
  file(path: string, options?: Options.FileOptions): Sink;
  /**
   * A picture (.png, .jpg) every so often. `{n}` in the name counts them; without it, the one file
   * is replaced each time. No picture is ever seen half written.
   */
  pictures(pattern: string, options?: Options.PicturesOptions): Sink;
  /** A window, and the speakers if there is audio. */
  display(options?: Options.PlainSinkOptions): Sink;
  /** Discards everything. */
  fake(options?: Options.PlainSinkOptions): Sink;
  /** A live HLS playlist, with its segments beside it. */
  hls(playlist: string, options?: Options.HlsOptions): Sink;
  /** An RTSP server, on loopback unless `host` says otherwise. */
  rtsp(options?: Options.RtspOptions): Sink;
  /** Publishes to an RTMP server, and reconnects. Adds silence where there is no audio. */
  rtmp(url: string, options?: Options.EncodingOptions): Sink;
  /** Sends MPEG-TS over SRT, and reconnects. */
  srt(uri: string, options?: Options.EncodingOptions): Sink;
  /** A v4l2loopback device, which other programs see as a camera. */
  device(path: string): Sink;
  /** Ends at a named element of the same pipeline: `"mux."` or `"mux.video_0"`. */
  ref(reference: string): Sink;
  /** The sink element that handles a URI, with no encoding. */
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
