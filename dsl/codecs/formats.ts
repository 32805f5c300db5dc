/**
 * Codecs, the media types that stand for them, and the kinds of file that hold them.
 * @module
 */

/** A video codec that sinks can encode. */
export type VideoCodec = "h264" | "h265" | "vp8" | "vp9";

/** An audio codec that a container may hold. */
export type AudioCodec = "aac" | "mp3" | "flac" | "opus" | "vorbis" | "ac3";

/** What a track carries. `data` is all else: containers, packets for a network, subtitles. */
export type TrackKind = "video" | "audio" | "data";

/** What caps say of a track. With no `codec`, it is raw. */
export interface Format {
  readonly kind: TrackKind;
  readonly mediaType?: string;
  readonly codec?: VideoCodec | AudioCodec | "jpeg" | "av1" | "mpeg4" | "prores" | "other";
}

/** Containers are named after what they hold, but no video or audio filter takes them. */
const CONTAINER =
  /^(video|audio)\/(quicktime|mj2|mpegts|webm|ogg|x-(matroska.*|msvideo|flv|ms-asf|ivf|wav|rf64|aiff|m4a))$/;

const CODECS: readonly (readonly [Format["codec"], RegExp])[] = [
  [undefined, /^[\w-]+\/x-raw\b/],
  ["aac", /^audio\/mpeg\b.*mpegversion=(\(int\))?[{ ]*[24]/],
  ["mp3", /^audio\/mpeg\b.*layer=(\(int\))?3/],
  ["jpeg", /^image\/jpeg\b/],
  ...(["h264", "h265", "vp8", "vp9", "flac", "opus", "vorbis"] as const)
    .map((codec) => [codec, new RegExp(`^\\w+/x-${codec}\\b`)] as const),
];

/** The format of the first structure of some caps, if that names a media type. */
export function formatOf(caps: string): Format | undefined {
  const [structure, mediaType] = /^([\w-]+\/[\w.+-]+)[^;]*/.exec(caps.trim()) ?? [];
  if (!structure) return undefined;
  const family = CONTAINER.test(mediaType) ? "" : mediaType.split("/")[0].replace("image", "video");
  const [codec] = CODECS.find(([, pattern]) => pattern.test(structure)) ?? ["other" as const];
  return { kind: family === "video" || family === "audio" ? family : "data", mediaType, codec };
}

/** A container, and what ordinary players accept in it. The first codec of each list is the default. */
export interface Container {
  readonly muxer: "mp4mux" | "qtmux" | "matroskamux" | "webmmux";
  readonly video: readonly [VideoCodec, ...(VideoCodec | "jpeg")[]];
  readonly audio: readonly ["aac" | "opus", ...AudioCodec[]];
}

/** The kinds of file that hold sound alone, and the codec that each takes as it is. */
export const SOUND_CODECS = {
  mp3: "mp3",
  m4a: "aac",
  wav: undefined,
  flac: "flac",
  opus: "opus",
} as const satisfies Record<string, AudioCodec | undefined>;

/** One of those. */
export type SoundFormat = keyof typeof SOUND_CODECS;

/** A container, a picture format or a sound format. */
export type FileFormat =
  | Container
  | { readonly picture: "png" | "jpeg" }
  | { readonly sound: SoundFormat };

/** The formats, by extension. */
export const FORMATS: Readonly<Record<string, FileFormat>> = {
  mp4: { muxer: "mp4mux", video: ["h264", "h265"], audio: ["aac"] },
  mov: { muxer: "qtmux", video: ["h264", "h265", "jpeg"], audio: ["aac"] },
  mkv: {
    muxer: "matroskamux",
    video: ["h264", "h265", "vp8", "vp9", "jpeg"],
    audio: ["aac", "mp3", "flac", "opus", "vorbis"],
  },
  webm: { muxer: "webmmux", video: ["vp9", "vp8"], audio: ["opus", "vorbis"] },
  png: { picture: "png" },
  jpg: { picture: "jpeg" },
  jpeg: { picture: "jpeg" },
  mp3: { sound: "mp3" },
  m4a: { sound: "m4a" },
  wav: { sound: "wav" },
  flac: { sound: "flac" },
  opus: { sound: "opus" },
};

/** The format that a path's extension names, in any case. */
export function fileFormat(path: string): FileFormat | undefined {
  const extension = /\.(\w+)$/.exec(path)?.[1].toLowerCase() ?? "";
  return Object.hasOwn(FORMATS, extension) ? FORMATS[extension] : undefined;
}
