/**
 * Takes raw video to packets that ordinary players accept: 4:2:0, BT.709, an even size.
 * @module
 */
import type { Host } from "../../runtime/plan.ts";
import { formatGiven, has, padsOf } from "../compiler/pads.ts";
import { quirk } from "../compiler/quirks.ts";
import { guessOf, type Track } from "../compiler/tracks.ts";
import { element, filter } from "../launch/items.ts";
import type { Item } from "../launch/syntax.ts";
import type { Format, VideoCodec } from "./formats.ts";
import { HARDWARE_ENCODERS } from "./hardware.ts";
import { type Encoder, type EncoderRequest, SOFTWARE_ENCODERS } from "./software.ts";

const KEYFRAME_SECONDS = 2;
/** With a timer and no hint of the rate, the encoder's own count serves rates up to this. */
const HIGHEST_RATE = 60;

/** How to encode one track. */
export interface VideoEncoding
  extends Pick<EncoderRequest, "quality" | "bitrate" | "live" | "once"> {
  readonly codec: VideoCodec;
  /** The factory that the user chose. */
  readonly encoder?: string;
}

/**
 * The encoders of a codec, in the order in which they are chosen. Hardware comes first, except for
 * a still picture: that is encoded once, which software does at no cost and more exactly.
 */
export function encodersOf(codec: VideoCodec, still = false): Encoder[] {
  const groups = [HARDWARE_ENCODERS, SOFTWARE_ENCODERS];
  return (still ? groups.reverse() : groups).flat().filter((encoder) => encoder.codec === codec);
}

/** The codec that an encoder element gives, if it is one that sinks can encode. */
export function codecOf(host: Host, factory: string): VideoCodec | undefined {
  const known = [...HARDWARE_ENCODERS, ...SOFTWARE_ENCODERS];
  const given = formatGiven(padsOf(host, factory), [])?.codec;
  return known.find(({ factories, codec }) => factories[0] === factory || codec === given)?.codec;
}

function chooseEncoder(host: Host, { codec, encoder: forced }: VideoEncoding, track: Track) {
  const encoders = encodersOf(codec, track.changes === "rarely");
  if (forced === undefined) return host.choose(encoders) ?? encodersOf(codec, true)[0];
  return encoders.find(({ factories }) => factories[0] === forced) ??
    { items: () => [element("videoconvert"), element(forced)] };
}

function evenSize(host: Host, { width = 1, height = 1, interlaced }: Track): Item[] {
  if (width % 2 === 0 && height % (interlaced ? 4 : 2) === 0) return [];
  const even = { min: 2, max: 16384, step: 2 };
  const ways = [
    { factories: ["evenpad"], items: [element("evenpad")] },
    // Where our plugin cannot be built, the picture is stretched by a pixel.
    {
      factories: ["videoscale"],
      items: [
        element("videoscale"),
        filter({
          width: even,
          height: interlaced && height % 2 === 0 ? { min: 4, max: 16384, step: 4 } : even,
        }),
      ],
    },
  ];
  return (host.choose(ways) ?? ways[0]).items;
}

function colorimetryOf(host: Host, codec: VideoCodec): string {
  // VP8 has no way to name any matrix but BT.601.
  if (codec === "vp8") return "bt601";
  return (codec === "vp9" && quirk(host, "vp9IsUntagged")) || "bt709";
}

/** The parser that puts a codec's packets in the form that the next element wants. */
export function parser(codec: Format["codec"]): Item[] {
  return codec === "h264" || codec === "h265" || codec === "aac" ? [element(`${codec}parse`)] : [];
}

/** The elements that encode a raw track. */
export function encodeVideo(host: Host, track: Track, encoding: VideoEncoding): Item[] {
  const { codec, once } = encoding;
  const { rate, height: tall, width = tall ? tall * 16 / 9 : 1280 } = guessOf(track);
  const fps = rate?.numerator ? rate.numerator / rate.denominator : 25;
  // Encoders count frames, which spaces keyframes rightly only at an even rate. `stillgate` has a timer.
  const isUneven = !once && !track.rate;
  const isTimed = isUneven && has(host, "keyframetimer");
  const encoder = chooseEncoder(host, encoding, track).items({
    ...encoding,
    group: Math.max(1, Math.round(KEYFRAME_SECONDS * (isTimed && !rate ? HIGHEST_RATE : fps))),
    inOrder: isUneven && !encoding.live && !has(host, "mp4tail") ||
      codec === "h265" && quirk(host, "h265StartsBeforeZero"),
    pixelRate: width * (tall ?? width * 9 / 16) * fps,
    still: once && track.changes === "rarely",
  });
  return [
    element("videoconvert"),
    filter({ format: "I420", colorimetry: colorimetryOf(host, codec) }),
    ...evenSize(host, track),
    ...isTimed ? [element("keyframetimer")] : [],
    ...once
      ? [element("stillgate"), ...encoder, ...parser(codec), element("stillrepeat")]
      : encoder,
  ];
}
