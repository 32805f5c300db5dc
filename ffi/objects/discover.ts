// Finds out what a file or stream holds, through GstDiscoverer.
import { ENUMS, nameIn } from "../core/abi.ts";
import { GstError } from "../core/errors.ts";
import { isA, unref } from "../core/gtype.ts";
import {
  cString,
  type NativeError,
  OutPointer,
  type Pointer,
  readStrings,
  takeError,
  takeList,
  toClockTime,
  toMilliseconds,
} from "../core/memory.ts";
import { takeCapsText } from "../data/caps.ts";
import { shortDomain } from "../data/message.ts";
import { type Fields, readTags } from "../data/value.ts";
import { lanes } from "../loop/lanes.ts";
import { gst } from "../symbols/gst.ts";
import { pbutils } from "../symbols/pbutils.ts";

/** One stream of some media. `caps` is the format in which it is stored. */
export type StreamInfo =
  | {
    type: "video";
    caps: string;
    tags: Fields;
    /** As stored, before any orientation. */
    width: number;
    height: number;
    /** Such as `30000/1001`; `0/1` when it varies or is unknown. */
    framerate: string;
    pixelAspectRatio: string;
    isImage: boolean;
    interlaced: boolean;
    /** How to turn it for display, such as `rotate-90`. */
    orientation?: string;
  }
  | {
    type: "audio";
    caps: string;
    tags: Fields;
    channels: number;
    sampleRate: number;
    /** The bits in a sample, once it is decoded. */
    depth: number;
  }
  | { type: "subtitles" | "other"; caps: string; tags: Fields };

/** What a file or stream holds. */
export interface MediaInfo {
  /** The caps of its container, if it has one. */
  container?: string;
  /** Its length in milliseconds, if it has one. */
  duration?: number;
  /** Whether it is produced in real time. */
  live: boolean;
  /** Whether it can be played from any point. */
  seekable: boolean;
  /** The tags of the whole, and of its streams. */
  tags: Fields;
  /** Its streams. */
  streams: StreamInfo[];
  /** What would have to be installed to decode the rest of its streams. */
  missingPlugins: string[];
}

/** Why media could not be read. */
export type DiscoverProblem = "invalid-uri" | "timeout" | "missing-plugins" | "error";

/** A file or stream that could not be read. */
export class DiscoverError extends GstError {
  /** The name of the class. */
  override name = "DiscoverError";
  /** The kind of failure. */
  readonly problem: DiscoverProblem;
  /** The domain of GStreamer's error, as in an error message. */
  readonly domain?: string;
  /** The code of GStreamer's error. */
  readonly code?: number;
  /** What is missing, such as `H.265 decoder`. */
  readonly missingPlugins: string[];

  /** Describes one failure. The message leaves the URI out, since it may hold a password. */
  constructor(
    problem: DiscoverProblem,
    message: string,
    detail: { domain?: string; code?: number; missingPlugins?: string[] } = {},
  ) {
    super(message);
    this.problem = problem;
    this.domain = detail.domain;
    this.code = detail.code;
    this.missingPlugins = detail.missingPlugins ?? [];
  }
}

function capsOf(stream: Pointer): string {
  return takeCapsText(pbutils.gst_discoverer_stream_info_get_caps(stream)) ?? "ANY";
}

function readStream(stream: Pointer, overall: Fields): StreamInfo {
  const caps = capsOf(stream);
  const tags = readTags(pbutils.gst_discoverer_stream_info_get_tags(stream));
  if (isA(stream, "GstDiscovererAudioInfo")) {
    const channels = pbutils.gst_discoverer_audio_info_get_channels(stream);
    const sampleRate = pbutils.gst_discoverer_audio_info_get_sample_rate(stream);
    const depth = pbutils.gst_discoverer_audio_info_get_depth(stream);
    return { type: "audio", caps, tags, channels, sampleRate, depth };
  }
  if (!isA(stream, "GstDiscovererVideoInfo")) {
    return { type: isA(stream, "GstDiscovererSubtitleInfo") ? "subtitles" : "other", caps, tags };
  }
  const fraction = (name: "framerate" | "par") =>
    `${pbutils[`gst_discoverer_video_info_get_${name}_num`](stream)}/` +
    `${pbutils[`gst_discoverer_video_info_get_${name}_denom`](stream) || 1}`;
  const orientation = tags["image-orientation"] ?? overall["image-orientation"];
  return {
    type: "video",
    caps,
    tags,
    width: pbutils.gst_discoverer_video_info_get_width(stream),
    height: pbutils.gst_discoverer_video_info_get_height(stream),
    framerate: fraction("framerate"),
    pixelAspectRatio: fraction("par"),
    isImage: pbutils.gst_discoverer_video_info_is_image(stream) !== 0,
    interlaced: pbutils.gst_discoverer_video_info_is_interlaced(stream) !== 0,
    orientation: typeof orientation === "string" ? orientation : undefined,
  };
}

/** The list also holds containers, and the earlier forms of a stream that a parser converted. */
function isFinalStream(stream: Pointer): boolean {
  const next = pbutils.gst_discoverer_stream_info_get_next(stream);
  if (next) unref(next);
  return !next && !isA(stream, "GstDiscovererContainerInfo");
}

function missingPluginsOf(info: Pointer): string[] {
  // Each detail reads "gstreamer|1.0|program|description|request".
  return readStrings(pbutils.gst_discoverer_info_get_missing_elements_installer_details(info))
    .map((detail) => detail.split("|")[3] ?? detail);
}

/** A demuxer numbers its streams in their IDs, by which `decodebin` also orders its pads. */
function byTrack(a: Pointer, b: Pointer): number {
  const [first, second] = [a, b].map((stream) => {
    const id = pbutils.gst_discoverer_stream_info_get_stream_id(stream);
    return id ? Deno.UnsafePointerView.getCString(id) : "";
  });
  return Number(first > second) - Number(first < second);
}

function readInfo(info: Pointer, missingPlugins: string[]): MediaInfo {
  const tags = readTags(pbutils.gst_discoverer_info_get_tags(info));
  const top = pbutils.gst_discoverer_info_get_stream_info(info);
  const all = takeList(pbutils.gst_discoverer_info_get_stream_list(info));
  const media = {
    container: top && isA(top, "GstDiscovererContainerInfo") ? capsOf(top) : undefined,
    duration: toMilliseconds(pbutils.gst_discoverer_info_get_duration(info)) || undefined,
    live: pbutils.gst_discoverer_info_get_live(info) !== 0,
    seekable: pbutils.gst_discoverer_info_get_seekable(info) !== 0,
    tags,
    streams: all.filter(isFinalStream).sort(byTrack).map((stream) => readStream(stream, tags)),
    missingPlugins,
  };
  all.forEach(unref);
  if (top) unref(top);
  return media;
}

function conclude(info: Deno.PointerValue, error: NativeError | undefined, timeout: number) {
  const result = info && nameIn(ENUMS.GST_DISCOVERER, pbutils.gst_discoverer_info_get_result(info));
  const missingPlugins = info && result === "missing-plugins" ? missingPluginsOf(info) : [];
  if (info && !error && (result === "ok" || result === "missing-plugins")) {
    return readInfo(info, missingPlugins);
  }
  const detail = { domain: error && shortDomain(error.domain), code: error?.code, missingPlugins };
  if (result === "timeout") throw new DiscoverError(result, `No media came within ${timeout} ms`);
  if (result === "missing-plugins") {
    throw new DiscoverError(result, `No plugin provides: ${missingPlugins.join(", ")}`, detail);
  }
  throw new DiscoverError("error", error?.text ?? "The media cannot be read", detail);
}

/** {@link discover}, with the chance to `prepare` the native discoverer. */
export async function discoverWith(
  uri: string,
  options: { timeout?: number; prepare?: (discoverer: Pointer) => void },
): Promise<MediaInfo> {
  const timeout = Math.min(Math.max(options.timeout ?? 10_000, 1000), 3_600_000);
  const [bytes, time, error] = [cString(uri), toClockTime(timeout), new OutPointer()];
  if (!gst.gst_uri_is_valid(bytes)) {
    throw new DiscoverError("invalid-uri", "A URI starts with a scheme, such as file://");
  }
  return await lanes.discovery.run(async () => {
    const discoverer = pbutils.gst_discoverer_new(time, error);
    if (!discoverer) {
      takeError(error);
      const message = "uridecodebin is not installed: sudo apt install gstreamer1.0-plugins-base";
      throw new DiscoverError("missing-plugins", message, { missingPlugins: ["uridecodebin"] });
    }
    options.prepare?.(discoverer);
    const info = await pbutils.gst_discoverer_discover_uri(discoverer, bytes, error);
    try {
      return conclude(info, takeError(error), timeout);
    } finally {
      if (info) unref(info);
      await pbutils.g_object_unref(discoverer);
    }
  });
}

/**
 * Opens a URI off the main thread and describes its media, or rejects with a `DiscoverError`.
 * `timeout` is in milliseconds, from 1 second to 1 hour, and is 10 seconds unless given.
 *
 * ```ts
 * import { discover } from "gstpipe/gst";
 *
 * const { href } = new URL("examples/media/talk.mp4", `file://${Deno.cwd()}/`);
 * console.log(await discover(href));
 * ```
 */
export function discover(
  uri: string,
  options: { timeout?: number } = {},
): Promise<MediaInfo> {
  return discoverWith(uri, { timeout: options.timeout });
}
