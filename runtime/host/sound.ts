/**
 * Finds out what the discoverer cannot, which reads only the start of a file's sound.
 * @module
 */
import type { MediaInfo } from "../../ffi/objects/discover.ts";
import { contentsOf, misreadSamples, soundLayoutOf } from "../containers/mod.ts";
import type { MediaFacts, Samples } from "../plan.ts";

/** In milliseconds. Shorter sound is a few packets, and a muxer's trimming could leave none. */
const SHORTEST = 500;

/** The codecs whose format a container fixes for the whole track, and times as muxers expect. */
const FIXED: readonly (readonly [container: RegExp, codec: RegExp])[] = [
  [/quicktime|x-m4a|x-3gp/, /mpegversion=\(int\)[24]/],
  // Not Vorbis, whose packets may share a block and so one timestamp.
  [/matroska|webm/, /mpegversion=\(int\)[24]|x-(flac|opus)/],
];

/** Whether its packets would be right in another file, whichever of its tracks is the default. */
function canCopy({ container = "", streams, duration = Infinity }: MediaInfo, isEven: boolean) {
  const tracks = streams.filter(({ type }) => type === "audio").map(({ caps }) => caps);
  const kinds = new Set(tracks.map((caps) => caps.split(",")[0]));
  if (kinds.size !== 1 || duration < SHORTEST) return false;
  const [, codec] = FIXED.find(([pattern]) => pattern.test(container)) ?? [];
  return codec ? tracks.every((caps) => codec.test(caps)) : isEven;
}

/** Decoders of lossy sound give floats, which is no reason to store it with more bits. */
const LOSSLESS = /^audio\/x-(raw|wav|rf64|w64|aiff|au|flac|alac|wavpack|ape|tta|true-hd)\b/;

/** The most samples, channels and bits that any of the tracks has. */
export function samplesOf({ streams }: MediaInfo): Samples | undefined {
  const tracks = streams.filter((stream) => stream.type === "audio");
  const rate = Math.max(0, ...tracks.map(({ sampleRate }) => sampleRate));
  const channels = Math.max(0, ...tracks.map(({ channels }) => channels));
  const isDeep = tracks.some(({ caps, depth }) => depth > 16 && LOSSLESS.test(caps));
  return rate && channels ? { rate, channels, isDeep } : undefined;
}

/** The facts of the sound in a regular file, with what the discoverer found if it could read it. */
export function soundFacts(path: string, info?: MediaInfo): Partial<MediaFacts> {
  const samples = misreadSamples(path);
  if (samples) {
    const failure =
      `Cannot read "${path}": its samples are ${samples}, which GStreamer misreads. ` +
      "Convert it to FLAC.";
    return { audio: undefined, failure };
  }
  const soundLayout = soundLayoutOf(path);
  const isMpeg = info?.streams.some(({ caps }) => caps.startsWith("audio/mpeg"));
  // Of bare frames, only an MP3 with a Xing header declares a length.
  const keepsSilence = isMpeg &&
    (soundLayout ? !contentsOf(path).declared : /matroska/.test(info?.container ?? ""));
  return {
    soundLayout,
    keepsSilence,
    audioCanBeCopied: info && canCopy(info, soundLayout === "even"),
  };
}
