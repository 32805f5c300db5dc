/**
 * The software video encoders, and how one request is put to each.
 * @module
 */
import type { Candidate } from "../../runtime/plan.ts";
import type { VideoCodec } from "../formats.ts";
import type { Item } from "../launch/syntax.ts";
import { element, filter } from "./items.ts";

/** What is wanted of an encoder. */
export interface EncoderRequest {
  /** From 0 to 100. */
  readonly quality: number;
  /** Kilobits a second, in place of `quality`. */
  readonly bitrate?: number;
  /** Frames from one keyframe to the next. */
  readonly group: number;
  /** Pixels a second, or a guess, for encoders that need a bit rate. */
  readonly pixelRate: number;
  /** Frames must come out as soon as they go in. */
  readonly live: boolean;
  /** It stands between `stillgate` and `stillrepeat`. */
  readonly once: boolean;
}

/** An encoder that takes I420, with what it needs before it. */
export interface Encoder extends Candidate {
  readonly codec: VideoCodec;
  items(request: EncoderRequest): Item[];
}

/** The bit rate in kilobits a second: the one asked for, or one that suits the quality. */
export function kilobits({ bitrate, quality, pixelRate }: EncoderRequest): number {
  return bitrate ?? Math.max(100, Math.round(pixelRate * 2 ** ((quality - 75) / 15) / 10_000));
}

/** The quality on x264's scale, where 75 is a rate factor of 20. */
function rateFactor({ quality }: EncoderRequest): number {
  return Math.round(50 - quality * 0.4);
}

function vpx(codec: "vp8" | "vp9"): Encoder {
  const factory = `${codec}enc`;
  return {
    codec,
    factories: [factory],
    items: (request) => [element(factory, {
      deadline: 1,
      "cpu-used": 4,
      "lag-in-frames": 0,
      "keyframe-max-dist": request.group,
      ...request.bitrate ? { "target-bitrate": request.bitrate * 1000 } : {
        "end-usage": "cq",
        "cq-level": rateFactor(request),
        "max-quantizer": rateFactor(request) + 8,
        "target-bitrate": 2 * kilobits(request) * 1000,
      },
    })],
  };
}

/** The best first. */
export const SOFTWARE_ENCODERS: readonly Encoder[] = [
  {
    codec: "h264",
    factories: ["x264enc"],
    items: (request) => [element("x264enc", {
      "speed-preset": "veryfast",
      // In this mode `bitrate` is a ceiling, 2 Mbit/s by default, unless the buffer is off.
      ...request.bitrate
        ? { bitrate: request.bitrate }
        : { pass: "qual", quantizer: rateFactor(request), "vbv-buf-capacity": 0 },
      "key-int-max": request.group,
      tune: request.live || request.once ? "zerolatency" : undefined,
    })],
  },
  {
    codec: "h264",
    factories: ["openh264enc"],
    items: (request) => [element("openh264enc", {
      bitrate: kilobits(request) * 1000,
      "gop-size": request.group,
    })],
  },
  {
    codec: "h265",
    factories: ["x265enc"],
    items: (request) => [
      element("x265enc", {
        "speed-preset": "veryfast",
        "log-level": "none",
        bitrate: request.bitrate,
        "option-string": request.bitrate ? undefined : `crf=${rateFactor(request) + 4}`,
        "key-int-max": request.group,
        tune: request.live || request.once ? "zerolatency" : undefined,
      }),
      filter("video/x-h265,profile=main"),
    ],
  },
  vpx("vp8"),
  vpx("vp9"),
];
