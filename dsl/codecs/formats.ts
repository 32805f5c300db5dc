/**
 * The kinds of file that `sink.file` writes.
 * @module
 */

/** A video codec that sinks can encode. */
export type VideoCodec = "h264" | "h265" | "vp8" | "vp9";

/** An audio codec that a container may hold. */
export type AudioCodec = "aac" | "mp3" | "flac" | "opus" | "vorbis";

/** A container, and what ordinary players accept in it. The first codec of each list is the default. */
export interface Container {
  readonly muxer: "mp4mux" | "qtmux" | "matroskamux" | "webmmux";
  readonly video: readonly VideoCodec[];
  readonly audio: readonly ["aac" | "opus", ...AudioCodec[]];
}

/** A container or a picture format. */
export type FileFormat = Container | { readonly picture: "png" | "jpeg" };

/** The formats, by extension. */
export const FORMATS: Readonly<Record<string, FileFormat>> = {
  mp4: { muxer: "mp4mux", video: ["h264", "h265"], audio: ["aac"] },
  mov: { muxer: "qtmux", video: ["h264", "h265"], audio: ["aac"] },
  mkv: {
    muxer: "matroskamux",
    video: ["h264", "h265", "vp8", "vp9"],
    audio: ["aac", "mp3", "flac", "opus", "vorbis"],
  },
  webm: { muxer: "webmmux", video: ["vp9", "vp8"], audio: ["opus", "vorbis"] },
  png: { picture: "png" },
  jpg: { picture: "jpeg" },
  jpeg: { picture: "jpeg" },
};

/** The format that a path's extension names, in any case. */
export function fileFormat(path: string): FileFormat | undefined {
  const extension = /\.(\w+)$/.exec(path)?.[1].toLowerCase() ?? "";
  return Object.hasOwn(FORMATS, extension) ? FORMATS[extension] : undefined;
}
