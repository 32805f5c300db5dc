/**
 * The codecs that can be copied from a file or a camera, and what each container holds of them.
 * @module
 */
import { type AudioCodec, type Container, type Format, formatOf } from "./formats.ts";

/** What a muxer takes when it is told to copy, beyond the codecs that ordinary players expect. */
const ALSO_HELD: Record<Container["muxer"], Record<"video" | "audio", Format["codec"][]>> = {
  // Not VP9, on which it crashes unless the colours are named, nor Opus, whose delay it miswrites.
  mp4mux: { video: ["av1", "mpeg4"], audio: ["mp3", "ac3"] },
  qtmux: { video: ["mpeg4", "prores"], audio: ["mp3", "ac3"] },
  matroskamux: { video: ["av1", "mpeg4"], audio: ["ac3"] },
  webmmux: { video: ["av1"], audio: [] },
};

/** No sink encodes these, so `formatOf` does not tell them apart. */
const ONLY_COPIED = [
  ["av1", /^video\/x-av1\b/],
  ["prores", /^video\/x-prores\b/],
  ["mpeg4", /^video\/mpeg\b.*mpegversion=\(int\)4/],
  ["ac3", /^audio\/x-ac3\b/],
] as const;

/** The format in which a track with these caps is stored. What is raw is `other`. */
export function storedFormat(caps: string): Omit<Format, "kind"> {
  const { mediaType, codec = "other" } = formatOf(caps) ?? {};
  return { mediaType, codec: ONLY_COPIED.find(([, pattern]) => pattern.test(caps))?.[0] ?? codec };
}

/** The codecs of video that can be copied into a container. */
export function heldVideo({ muxer, video }: Container): readonly string[] {
  return [...video, ...ALSO_HELD[muxer].video as string[]];
}

/** The codecs of sound that it holds, the default first. */
export function heldSound({ muxer, audio }: Container): Container["audio"] {
  return [...audio, ...ALSO_HELD[muxer].audio as AudioCodec[]];
}
