/**
 * Takes raw video to packets that ordinary players accept: 4:2:0, BT.709, an even size.
 * @module
 */
import type { Host, Size } from "../../runtime/plan.ts";
import { formatGiven, has, padsOf } from "../compiler/pads.ts";
import { quirk } from "../compiler/quirks.ts";
import { type Geometry, guessOf, type Track } from "../compiler/tracks.ts";
import { element, filter } from "../launch/items.ts";
import type { Item } from "../launch/syntax.ts";
import type { Format, VideoCodec } from "./formats.ts";
import { type EncoderJob, hardwareEncoders, type VideoEncoder } from "./hardware.ts";
import { type EncoderRequest, SOFTWARE_ENCODERS, usualCeiling } from "./software.ts";

/** The seconds between keyframes. A viewer who joins a live stream waits for one. */
const KEYFRAME_SECONDS = { live: 2, stored: 10 };
/** The interval that our elements have unless they are told another. */
const ELEMENTS_SECONDS = 2;
/** With a timer and no hint of the rate, the encoder's own count serves rates up to this. */
const HIGHEST_RATE = 60;

/** How to encode one track. */
export interface VideoEncoding extends Pick<EncoderRequest, "quality" | "bitrate" | "live"> {
  /** The encoder stands between `stillgate` and `stillrepeat`. */
  readonly once: boolean;
  readonly codec: VideoCodec;
  /** The factory that the user chose. */
  readonly encoder?: string;
  /** Seconds from one keyframe to the next, if the user chose that. */
  readonly interval?: number;
  /** Fades between stills are to be written, where the encoder allows it. */
  readonly fades?: boolean;
  /** No second may pass `bitrate` by much, or without one the usual rate for its size. */
  readonly capped?: boolean;
}

/**
 * The encoders of a codec, in the order in which they are chosen. Hardware comes first, except for
 * a still picture: that is encoded once, which software does at no cost and more exactly.
 */
export function encodersOf(codec: VideoCodec, still = false, job?: EncoderJob): VideoEncoder[] {
  const groups = [hardwareEncoders(codec, job), SOFTWARE_ENCODERS];
  return (still ? groups.reverse() : groups).flat().filter((encoder) => encoder.codec === codec);
}

/** The codec that an encoder element gives, if it is one that sinks can encode. */
export function codecOf(host: Host, factory: string): VideoCodec | undefined {
  const known = [...hardwareEncoders("h264"), ...hardwareEncoders("h265"), ...SOFTWARE_ENCODERS];
  const given = formatGiven(padsOf(host, factory), [])?.codec;
  return known.find(({ factories, codec }) => factories[0] === factory || codec === given)?.codec;
}

function chooseEncoder(
  host: Host,
  { codec, encoder: forced }: VideoEncoding,
  track: Track,
  job: EncoderJob,
): Omit<VideoEncoder, "codec"> {
  const encoders = encodersOf(codec, track.changes === "rarely", job);
  if (forced === undefined) return host.choose(encoders) ?? encodersOf(codec, true)[0];
  return encoders.find(({ factories }) => factories[0] === forced) ??
    { factories: [forced], items: () => [element("videoconvert"), element(forced)] };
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

/** The same for a copied stream, whose size may change: each keyframe then says what it is. */
export function copyParser(codec: Format["codec"]): Item[] {
  const isParsed = codec === "h264" || codec === "h265";
  return isParsed ? [element(`${codec}parse`, { "config-interval": -1 })] : [];
}

/** The even size that an encoder is likely to be given. With one side known, the shape is 16:9. */
function likelySize({ width, height }: Geometry): Size | undefined {
  const even = (side: number) => Math.max(2, 2 * Math.ceil(Math.round(side) / 2));
  if (!width && !height) return undefined;
  return { width: even(width ?? height! * 16 / 9), height: even(height ?? width! * 9 / 16) };
}

/** The elements that encode a raw track. */
export function encodeVideo(
  host: Host,
  track: Track,
  encoding: VideoEncoding,
  warn: (message: string) => void,
): Item[] {
  const { codec, once, interval = KEYFRAME_SECONDS[encoding.live ? "live" : "stored"] } = encoding;
  const guess = guessOf(track);
  const { height: tall, width = tall ? tall * 16 / 9 : 1280 } = guess;
  const rate = guess.rate?.numerator ? guess.rate : undefined;
  const fps = rate ? rate.numerator / rate.denominator : 25;
  // Encoders count frames, which spaces keyframes rightly only at an even rate. `stillgate` has a timer.
  const isUneven = !once && !track.rate;
  const pixelRate = width * (tall ?? width * 9 / 16) * fps;
  const most = guess.width || tall ? pixelRate : 1920 * 1080 * (rate ? fps : 30);
  const request: EncoderRequest = {
    ...encoding,
    ceiling: encoding.capped ? encoding.bitrate ?? usualCeiling(most, encoding.quality) : undefined,
    group: Math.max(1, Math.round(interval * fps)),
    inOrder: isUneven && !encoding.live && !has(host, "mp4tail") ||
      codec === "h265" && quirk(host, "h265StartsBeforeZero"),
    pixelRate,
    still: once && track.changes === "rarely",
  };
  const colorimetry = colorimetryOf(host, codec);
  const job = { size: likelySize(guess), rate, colorimetry, request };
  const encoder = chooseEncoder(host, encoding, track, job);
  // One that makes no IDR when asked is never asked: it gets every frame, and places its own.
  const heeds = encoder.heedsRequests?.(host.version) ?? true;
  if (!heeds && encoder.feignsKeyframes && encoding.live) {
    warn(
      `In this GStreamer, ${
        encoder.factories[0]
      } gives no real keyframe when asked for one, so an ` +
        "HLS segment or a new viewer may start with a damaged picture. Name another encoder, " +
        `such as x${codec.slice(1)}enc.`,
    );
  }
  const isTimed = isUneven && heeds && has(host, "keyframetimer");
  const items = encoder.items(
    isTimed && !guess.rate ? { ...request, group: Math.ceil(interval * HIGHEST_RATE) } : request,
  );
  const nanoseconds = interval === ELEMENTS_SECONDS ? undefined : Math.round(interval * 1e9);
  const fades = encoding.fades && encoder.allowsFades || undefined;
  return [
    element("videoconvert"),
    filter({ format: "I420", colorimetry }),
    ...evenSize(host, track),
    ...isTimed ? [element("keyframetimer", { "keyframe-interval": nanoseconds })] : [],
    ...once ? [element("stillgate", { "keyframe-interval": heeds ? nanoseconds : 0 })] : [],
    ...items,
    ...once ? parser(codec) : [],
    ...once && heeds ? [element("stillrepeat", { patches: true, fades })] : [],
  ];
}
