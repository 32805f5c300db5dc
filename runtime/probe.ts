/**
 * Describes a video, a sound or a picture.
 * @module
 */
import { parseLaunch } from "../ffi/mod.ts";
import type { StreamInfo } from "../ffi/objects/discover.ts";
import { contentsOf } from "./containers/mod.ts";
import { PipelineError } from "./diagnostics/errors.ts";
import { sentenceRedactor } from "./diagnostics/redact.ts";
import { secretsOf } from "./diagnostics/secrets.ts";
import { formatName, pictureFormatOf, soundFormatOf } from "./host/format_names.ts";
import { mediaFacts } from "./host/media.ts";
import { pictureReader } from "./host/pictures.ts";
import { fileFailure } from "./outputs/files.ts";
import type { MediaFacts } from "./plan.ts";
import { isInstalled } from "./plugin/load.ts";

/** One track of some media. What the media does not say is left out. */
export interface MediaTrack {
  /** What it carries. A `picture` does not move. */
  readonly kind: "video" | "picture" | "audio" | "subtitles" | "other";
  /** The codec, such as `h264`, `jpeg`, `aac` or `pcm`. */
  readonly codec: string;
  /** The width in pixels, once it is upright. */
  readonly width?: number;
  /** The height in pixels, once it is upright. */
  readonly height?: number;
  /** Frames a second, by its header. */
  readonly fps?: number;
  /** The degrees by which video is turned clockwise to be upright, unless that is 0. */
  readonly rotation?: number;
  /** It is set if the video is interlaced. */
  readonly interlaced?: boolean;
  /** Samples a second. */
  readonly sampleRate?: number;
  /** How many channels sound has. */
  readonly channels?: number;
  /** The language, as a code such as `fr`. */
  readonly language?: string;
}

/** What a file or a stream holds. */
export interface MediaSummary {
  /** The file's format, such as `mp4`, `matroska`, `mp3` or `png`. */
  readonly format: string;
  /** The length in milliseconds. A picture and a live stream have none. */
  readonly duration?: number;
  /** Its tracks. Those of sound are in the order in which `audioTrack` counts them. */
  readonly tracks: readonly MediaTrack[];
}

/** A header's rate above this is more likely the unit of its times. */
const HIGHEST_RATE = 240;

function trackOf(stream: StreamInfo, { video }: MediaFacts): MediaTrack {
  const language = stream.tags["language-code"]?.toString();
  const named = {
    codec: formatName(stream.caps),
    ...language && language !== "und" && { language },
  };
  if (stream.type === "audio") {
    const { sampleRate, channels } = stream;
    return { kind: "audio", ...named, ...sampleRate > 0 && { sampleRate, channels } };
  }
  if (stream.type !== "video") return { kind: stream.type, ...named };
  const { width, height, isImage, interlaced, orientation = video?.orientation } = stream;
  const rotation = Number(/\d+$/.exec(orientation ?? "")?.[0] ?? 0);
  const size = rotation % 180 ? { width: height, height: width } : { width, height };
  if (isImage) return { kind: "picture", ...named, ...size };
  const [frames, seconds] = stream.framerate.split("/").map(Number);
  const fps = Math.round(1000 * frames / seconds) / 1000;
  return {
    kind: "video",
    ...named,
    ...size,
    ...fps > 0 && fps <= HIGHEST_RATE && { fps },
    ...rotation > 0 && { rotation },
    ...interlaced && { interlaced },
  };
}

/** The length of a file's sound, by reading all of its packets. */
async function measuredSound(path: string, reading: string): Promise<number | undefined> {
  if (!await isInstalled("tally")) return undefined;

  await using pipeline = parseLaunch(
    `filesrc name=file ! mediadecodebin ${reading} ! sampletimer ! tally name=tally ! fakesink`,
  );
  using file = pipeline.element("file")!;
  using tally = pipeline.element("tally")!;
  file.set("location", path);
  const ended = Promise.withResolvers<void>();
  pipeline.onMessage(({ type }) => (type === "eos" || type === "error") && ended.resolve());
  if (await pipeline.setState("playing") !== "failure") await ended.promise;
  return Number(tally.get("length")) / 1e6 || undefined;
}

/** GStreamer guesses some lengths from a bit rate, or from the first of several parts. */
async function lengthOf(path: string, { duration, soundLayout, video, audio = "" }: MediaFacts) {
  const isMpeg = soundLayout && audio.startsWith("audio/mpeg");
  const isGuess = isMpeg
    ? soundLayout !== "even" || !contentsOf(path).declared
    : soundLayout === "chained Ogg" || /adpcm/.test(audio);
  const reading = isMpeg ? "gives=sound-packets" : "gives=sound seeks=false ! audioconvert";
  return isGuess && !video && await measuredSound(path, reading) || duration;
}

/** A picture as `src.image` reads it, from its header alone. */
async function pictureIn(path: string): Promise<MediaSummary | undefined> {
  const format = pictureFormatOf(path);
  const facts = format && (await pictureReader()).picture?.(path, Number.MAX_SAFE_INTEGER);
  if (!facts) return undefined;
  if ("failure" in facts) throw new PipelineError(facts.failure, { kind: "invalid" });
  return { format, tracks: [{ kind: "picture", codec: format, ...facts }] };
}

function requireFile(path: string): void {
  try {
    const { isFile, isDirectory } = Deno.statSync(path);
    if (!isFile) throw new Error(isDirectory ? "Is a directory" : "it is a pipe or a device");
    Deno.openSync(path).close();
  } catch (cause) {
    const { message, kind = "invalid" } = fileFailure("read", path, cause);
    throw new PipelineError(message, { kind, cause });
  }
}

/** Describes what is at a path or a URL. GStreamer must have been loaded. */
export async function summaryOf(location: string): Promise<MediaSummary> {
  const isUrl = /^[a-z][a-z\d+.-]*:\/\//i.test(location);
  if (!isUrl) requireFile(location);
  const picture = !isUrl && await pictureIn(location);
  if (picture) return picture;
  const facts =
    (await mediaFacts({ ...isUrl ? { uri: location } : { path: location }, mended: true }))!;
  const isChain = facts.soundLayout === "chained Ogg";
  const duration = isUrl ? !facts.live && facts.duration : await lengthOf(location, facts);
  if (facts.failure && !(isChain && duration)) {
    const hide = sentenceRedactor(secretsOf({ properties: { uri: location } }));
    const cure = facts.isUnopened ? " Check the address." : "";
    throw new PipelineError(hide(facts.failure + cure), { kind: "invalid" });
  }
  const tracks: MediaTrack[] = facts.streams?.map((stream) => trackOf(stream, facts)) ??
    [{ kind: "audio", codec: facts.audio ? formatName(facts.audio) : "unknown" }];
  const isStill = tracks.every(({ kind }) => kind === "picture");
  const container = facts.container && !/id3|apetag/.test(facts.container)
    ? facts.container
    : undefined;
  return {
    format: !isUrl && soundFormatOf(location) ||
      formatName(container ?? facts.streams?.[0]?.caps ?? "unknown", true),
    ...duration && !isStill && { duration: Math.round(duration * 1000) / 1000 },
    tracks,
  };
}
