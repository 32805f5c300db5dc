/**
 * The software video encoders, and how one request is put to each.
 * @module
 */
import type { Candidate } from "../../runtime/plan.ts";
import type { VideoCodec } from "./formats.ts";
import type { Item } from "../launch/syntax.ts";
import { element, filter } from "../launch/items.ts";

/** What is wanted of an encoder. */
export interface EncoderRequest {
  /** From 0 to 100. */
  readonly quality: number;
  /** Kilobits a second, in place of `quality`. */
  readonly bitrate?: number;
  /** Kilobits a second that no second should pass by much. It is `bitrate`, where there is one. */
  readonly ceiling?: number;
  /** Frames from one keyframe to the next. */
  readonly group: number;
  /** Pixels a second, or a guess, for encoders that need a bit rate. */
  readonly pixelRate: number;
  /** Frames must come out as soon as they go in. */
  readonly live: boolean;
  /** It must make no B-frames, which a muxer could hide or mistime. */
  readonly inOrder?: boolean;
  /**
   * Nearly all that it is given is keyframes that will stand for seconds. Rate control would spend
   * one frame's bits on each, so the quantizer is fixed where no `bitrate` forbids that.
   */
  readonly still?: boolean;
}

/** An encoder that takes I420, with what it needs before it. */
export interface Encoder extends Candidate {
  readonly codec: VideoCodec;
  /** `stillrepeat` is known to write fades rightly into its stream. */
  readonly allowsFades?: boolean;
  items(request: EncoderRequest): Item[];
}

/** The bit rate in kilobits a second: the one asked for, or one that suits the quality. */
export function kilobits({ bitrate, ceiling, quality, pixelRate }: EncoderRequest): number {
  const suited = Math.max(100, Math.round(pixelRate * 2 ** ((quality - 75) / 15) / 10_000));
  return bitrate ?? Math.min(suited, ceiling ?? Infinity);
}

/** A ceiling near what platforms ask for: 3000 for 720p at 30 frames a second, and 5500 for 1080p. */
export function usualCeiling(pixelRate: number, quality: number): number {
  const hundreds = 30 * (pixelRate / (1280 * 720 * 30)) ** 0.75;
  return 100 * Math.max(3, Math.round(hundreds * Math.max(1, 2 ** ((quality - 75) / 15))));
}

/** The quality on x264's scale: 50 at 0, the usual 23 at 75, and 14 at 100. */
function rateFactor({ quality }: EncoderRequest): number {
  return Math.round(50 - quality * 0.36);
}

/** The H.264 quantizer that x264 gives a long-lived keyframe at that rate factor. */
function stillQuantizer(request: EncoderRequest): number {
  return rateFactor(request) - 3;
}

/** The milliseconds of its bit rate that x264 may spend at once. A still spends all on a keyframe. */
function bufferTime({ bitrate, ceiling, live, still }: EncoderRequest): number {
  if (!bitrate && !ceiling) return 0;
  return live && !still || bitrate && ceiling ? 1000 : 2000;
}

function x264(request: EncoderRequest): Item[] {
  const { bitrate, ceiling, still } = request;
  const options = [
    // Otherwise a keyframe's quality depends on the frames before it, and later slides get less.
    ...still ? ["qcomp=1:ipratio=1"] : [],
    // Noise needs more than any real quantizer gives. Past 51, detail is left out to fit.
    ...ceiling ? ["qpmax=69"] : [],
  ];
  return [element("x264enc", {
    "speed-preset": "veryfast",
    tune: still ? "zerolatency+stillimage" : request.live ? "zerolatency" : undefined,
    ...(still || !bitrate) && {
      pass: "qual",
      quantizer: still ? stillQuantizer(request) : rateFactor(request),
    },
    bitrate: bitrate ?? ceiling,
    // Even at constant quality `bitrate` is a ceiling, 2 Mbit/s by default, unless this is 0.
    "vbv-buf-capacity": bufferTime(request),
    "key-int-max": request.group,
    // Four frames fewer wait inside it, which is 40 MB at 1080p. The stream is the same.
    "sync-lookahead": still || request.live ? undefined : 0,
    bframes: request.inOrder ? 0 : undefined,
    "option-string": options.join(":") || undefined,
  })];
}

function openh264(request: EncoderRequest): Item[] {
  const quantizer = request.still ? stillQuantizer(request) : rateFactor(request);
  return [element("openh264enc", {
    "gop-size": request.group,
    ...request.bitrate
      ? { "rate-control": "bitrate", bitrate: request.bitrate * 1000 }
      : request.ceiling && !request.still
      ? { "rate-control": "bitrate", bitrate: request.ceiling * 1000, "qp-min": quantizer }
      : { bitrate: 50_000_000, "qp-min": quantizer, "qp-max": quantizer },
  })];
}

function x265(request: EncoderRequest): Item[] {
  const options = [
    // The element has no `key-int-max` before GStreamer 1.16, and tags no colours before 1.18.
    `keyint=${request.group}:colorprim=bt709:transfer=bt709:colormatrix=bt709`,
    // Only a closed group with no reordered frames can be repeated.
    `open-gop=0:info=0${request.inOrder ? ":bframes=0" : ""}`,
  ].join(":");
  return [
    element("x265enc", {
      // A still's whole first group is encoded, and slower presets gain nothing on it.
      "speed-preset": request.still ? "ultrafast" : "veryfast",
      tune: request.live || request.still ? "zerolatency" : undefined,
      "log-level": "none",
      ...request.bitrate
        ? { bitrate: request.bitrate, "option-string": options }
        : request.still
        ? { qp: rateFactor(request) - 1, "option-string": options }
        : { "option-string": `${options}:crf=${Math.min(51, rateFactor(request) + 4)}` },
    }),
    filter("video/x-h265,profile=main"),
  ];
}

function vpxRate(codec: "vp8" | "vp9", request: EncoderRequest) {
  const factor = rateFactor(request);
  if (request.still && !request.bitrate) {
    const quantizer = Math.max(0, codec === "vp8" ? factor - 15 : Math.round(1.5 * factor - 20.5));
    return {
      "cpu-used": codec === "vp8" ? -8 : 8,
      "min-quantizer": quantizer,
      "max-quantizer": quantizer,
      // VP8 would go on refining the picture, and each keyframe would undo that.
      "static-threshold": codec === "vp8" ? 1000 : undefined,
    };
  }
  return {
    "cpu-used": 4,
    ...request.bitrate ? { "target-bitrate": request.bitrate * 1000 } : {
      "end-usage": "cq",
      "cq-level": factor,
      "max-quantizer": factor + 8,
      "target-bitrate": 2 * kilobits(request) * 1000,
    },
  };
}

function vpx(codec: "vp8" | "vp9"): Encoder {
  const factory = `${codec}enc`;
  return {
    codec,
    factories: [factory],
    items: (request) => [element(factory, {
      deadline: 1,
      threads: 4,
      "lag-in-frames": 0,
      "keyframe-max-dist": request.group,
      ...vpxRate(codec, request),
    })],
  };
}

/** The best first. */
export const SOFTWARE_ENCODERS: readonly Encoder[] = [
  { codec: "h264", factories: ["x264enc"], items: x264, allowsFades: true },
  { codec: "h264", factories: ["openh264enc"], items: openh264 },
  { codec: "h265", factories: ["x265enc"], items: x265 },
  vpx("vp8"),
  vpx("vp9"),
];
