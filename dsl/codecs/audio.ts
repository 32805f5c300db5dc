/**
 * Mends what an audio decoder gives, and takes raw audio to packets that ordinary players accept.
 * @module
 */
import type { Host, Samples } from "../../runtime/plan.ts";
import { has } from "../compiler/pads.ts";
import { quirk } from "../compiler/quirks.ts";
import { element, filter } from "../launch/items.ts";
import type { Item } from "../launch/syntax.ts";

/** The caps of sound as floats. */
export const FLOATS = "audio/x-raw,format=F32LE";

/** The format in which sounds are joined or mixed: the best of theirs, in mono or stereo. */
export function commonSamples(all: readonly (Samples | undefined)[]): Samples {
  const known = all.map((samples): Samples => samples ?? { rate: 48000, channels: 2 });
  return {
    rate: Math.min(Math.max(8000, ...known.map(({ rate }) => rate)), 192_000),
    channels: known.some(({ channels }) => channels > 1) ? 2 : 1,
    isDeep: known.some(({ isDeep }) => isDeep),
  };
}

const ENCODERS = {
  aac: [
    { factories: ["avenc_aac"], properties: { bitrate: 192_000, "aac-coder": "fast" } },
    { factories: ["fdkaacenc"], properties: { bitrate: 192_000 } },
    { factories: ["voaacenc"], properties: { bitrate: 192_000 } },
  ],
  opus: [{ factories: ["opusenc"], properties: { bitrate: 128_000, complexity: 5 } }],
  mp3: [{ factories: ["lamemp3enc"], properties: { target: "bitrate", bitrate: 192, cbr: true } }],
  flac: [{ factories: ["flacenc"], properties: {} }],
  vorbis: [{ factories: ["vorbisenc"], properties: { quality: 0.5 } }],
};

/**
 * What follows the decoder of a file's sound, so that its timestamps agree with its samples. Beside
 * the picture that it was recorded with, it keeps a late start and has silence in each gap.
 * `caps` are those in which it is stored, if they are known.
 */
export function afterAudioDecoder(host: Host, caps = ""): Item[] {
  const converted = [element("audioconvert")];
  if (has(host, "sampletimer")) {
    return [...converted, element("sampletimer", { "fill-gaps": true })];
  }
  // `audiorate` drops the samples that timestamps leave no room for, and those of ADPCM are often wrong.
  const isMistimed = /adpcm|G722/.test(caps);
  return isMistimed ? converted : [...converted, element("audiorate", { "skip-to-first": true })];
}

/** A codec that sinks can encode. */
export type EncodedSound = keyof typeof ENCODERS;

/** The encoder of a codec, at its usual bits a second unless `bitrate` is given. */
export function audioEncoder(host: Host, codec: EncodedSound, bitrate?: number): Item {
  const encoders: readonly { factories: string[]; properties: object }[] = ENCODERS[codec];
  const { factories, properties } = host.choose(encoders) ?? encoders[0];
  const own = { ...properties, ...bitrate && { bitrate }, ...quirk(host, "aacHasOneCoder") };
  return element(factories[0], own);
}

/** Takes raw audio to `codec`, at one rate and one channel count that every player has. */
export function encodeAudio(host: Host, codec: EncodedSound): Item[] {
  // Neither an encoder nor a muxer takes a change midway, so the first choice is kept, or is forced.
  const format = has(host, "steadycaps")
    ? [
      filter({ rate: codec === "opus" ? 48000 : [48000, 44100], channels: { min: 1, max: 2 } }),
      element("steadycaps"),
    ]
    : [filter({ rate: 48000, channels: 2 })];
  return [
    element("audioconvert"),
    element("audioresample"),
    ...format,
    audioEncoder(host, codec),
    ...codec === "mp3" ? [element("mpegaudioparse")] : [],
  ];
}
