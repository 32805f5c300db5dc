/**
 * The hardware video encoders. None of them has been run on its hardware, so each is tried first,
 * at the job's own size, rate and settings, and passed over if it fails.
 * @module
 */
import type { Size } from "../../runtime/plan.ts";
import { element, filter } from "../launch/items.ts";
import { printLaunch } from "../launch/print.ts";
import type { Item } from "../launch/syntax.ts";
import { formatFraction, type Fraction } from "../values/time.ts";
import type { VideoCodec } from "./formats.ts";
import { h264Level } from "./h264_level.ts";
import { type Encoder, type EncoderRequest, kilobits } from "./software.ts";

/** The video that an encoder will be given. The size and the rate are left out if unknown. */
export interface EncoderJob {
  readonly size?: Size;
  readonly rate?: Fraction;
  readonly colorimetry: string;
  readonly request: EncoderRequest;
}

/** An encoder that may not answer a request for a keyframe with an IDR picture. */
export interface VideoEncoder extends Encoder {
  /** Whether it does in this release of GStreamer. Left out, it does in all. */
  heedsRequests?(version?: string): boolean;
  /** Where it does not, it marks an I picture that is no IDR as a keyframe. */
  readonly feignsKeyframes?: boolean;
}

const ANY_JOB: EncoderJob = {
  colorimetry: "bt709",
  request: { quality: 75, group: 60, pixelRate: 9e6, live: true },
};

/** Holds for the releases from `first` on, and not where the release is unknown. */
function since(first: string): (version?: string) => boolean {
  const rank = (version: string) =>
    version.split(".").reduce((sum, part) => sum * 1000 + Number(part), 0);
  return (version) => version !== undefined && rank(version) >= rank(first);
}

/** Three frames of the job, through the encoder's `items`. */
function trialOf(codec: VideoCodec, { size, rate, colorimetry }: EncoderJob, items: Item[]) {
  return printLaunch([[
    element("videotestsrc", { "num-buffers": 3, pattern: "black" }),
    filter({
      format: "I420",
      ...size ?? { width: 640, height: 480 },
      fps: rate ? formatFraction(rate) : 30,
      colorimetry,
    }),
    ...items,
    element(`${codec}parse`),
    element("fakesink"),
  ]]);
}

/** It ignores requests, but has a signal for an IDR, which our elements that ask also send. */
function jetson(codec: VideoCodec, { colorimetry }: EncoderJob): VideoEncoder {
  const factory = `nvv4l2${codec}enc`;
  return {
    codec,
    factories: [factory, "nvvidconv"],
    items: (request) => [
      element("nvvidconv"),
      // nvvidconv forgets the colorimetry, and a small picture would be taken for BT.601.
      filter({ features: ["memory:NVMM"], format: "NV12", colorimetry }),
      element(factory, {
        bitrate: kilobits(request) * 1000,
        iframeinterval: request.group,
        idrinterval: request.group,
        "insert-sps-pps": true,
        "insert-vui": true,
      }),
    ],
  };
}

/** One whose `bitrate` is in kilobits a second, and whose property `group` spaces keyframes. */
function desktop(codec: VideoCodec, factory: string, group: string, mode?: string): VideoEncoder {
  return {
    codec,
    factories: [factory],
    items: (request) => [
      element("videoconvert"),
      element(factory, {
        "rate-control": mode,
        bitrate: kilobits(request),
        [group]: request.group,
      }),
    ],
  };
}

/** Rockchip boards. */
function rockchip(codec: VideoCodec): VideoEncoder {
  const factory = `mpp${codec}enc`;
  return {
    codec,
    factories: [factory],
    items: (request) => [element(factory, { bps: kilobits(request) * 1000, gop: request.group })],
  };
}

/** The Raspberry Pi up to model 4, and other boards with a Video4Linux encoder. */
function v4l2({ size, rate }: EncoderJob): VideoEncoder {
  // What is unknown is taken to be the most that a Pi encodes, since too high a level does no harm.
  const { width, height } = size ?? { width: 1920, height: 1080 };
  const fps = rate ? rate.numerator / rate.denominator : 60;
  return {
    codec: "h264",
    factories: ["v4l2h264enc"],
    heedsRequests: since("1.22.4"),
    items: (request) => [
      element("videoconvert"),
      element("v4l2h264enc", {
        "extra-controls": `controls,video_bitrate=${kilobits(request) * 1000},` +
          `h264_i_frame_period=${request.group},repeat_sequence_header=1`,
      }),
      // Left to itself it picks level 1, and the Pi's driver refuses video that is past its level.
      filter(`video/x-h264,level=(string)${h264Level(width, height, fps, kilobits(request))}`),
    ],
  };
}

/** The hardware encoders of a codec, the best first, each with its trial for this job. */
export function hardwareEncoders(codec: VideoCodec, job: EncoderJob = ANY_JOB): VideoEncoder[] {
  if (codec !== "h264" && codec !== "h265") return [];
  const encoders: VideoEncoder[] = [
    jetson(codec, job),
    desktop(codec, `nv${codec}enc`, "gop-size"),
    // At a constant quantizer these two ignore `bitrate`. That is the second's default, and the
    // first's where the driver has no rate control.
    {
      ...desktop(codec, `va${codec}enc`, "key-int-max", "cbr"),
      heedsRequests: since("1.24.4"),
      feignsKeyframes: true,
    },
    {
      ...desktop(codec, `vaapi${codec}enc`, "keyframe-period", "cbr"),
      heedsRequests: () => codec === "h264",
      feignsKeyframes: true,
    },
    rockchip(codec),
    ...codec === "h264" ? [v4l2(job)] : [],
  ];
  return encoders.map((encoder) => ({
    ...encoder,
    get trial(): string {
      return trialOf(codec, job, encoder.items(job.request));
    },
  }));
}
