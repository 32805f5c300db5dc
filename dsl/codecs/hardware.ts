/**
 * The hardware video encoders. None of them has been run on its hardware, so each is tried first,
 * with these very settings, and passed over if it fails.
 * @module
 */
import type { VideoCodec } from "./formats.ts";
import { printLaunch } from "../launch/print.ts";
import type { Item } from "../launch/syntax.ts";
import { type Encoder, type EncoderRequest, kilobits } from "./software.ts";
import { element, filter } from "../launch/items.ts";

const TRIAL: EncoderRequest = { quality: 75, group: 60, pixelRate: 9e6, live: true, once: false };

function hardware(
  codec: VideoCodec,
  factories: readonly string[],
  items: (request: EncoderRequest) => Item[],
): Encoder {
  return {
    codec,
    factories,
    items,
    get trial(): string {
      return printLaunch([[
        element("videotestsrc", { "num-buffers": 3 }),
        filter({ format: "I420", width: 640, height: 480, fps: 30, colorimetry: "bt709" }),
        ...items(TRIAL),
        element(`${codec}parse`),
        element("fakesink"),
      ]]);
    },
  };
}

function jetson(codec: VideoCodec): Encoder {
  const factory = `nvv4l2${codec}enc`;
  return hardware(codec, [factory, "nvvidconv"], (request) => [
    element("nvvidconv"),
    filter({ features: ["memory:NVMM"], format: "NV12" }),
    element(factory, {
      bitrate: kilobits(request) * 1000,
      iframeinterval: request.group,
      idrinterval: request.group,
      "insert-sps-pps": true,
      "insert-vui": true,
    }),
  ]);
}

/** One whose `bitrate` is in kilobits a second, and whose property `group` spaces keyframes. */
function desktop(codec: VideoCodec, factory: string, group: string): Encoder {
  return hardware(codec, [factory], (request) => [
    element("videoconvert"),
    element(factory, { bitrate: kilobits(request), [group]: request.group }),
  ]);
}

/** Rockchip boards. */
function rockchip(codec: VideoCodec): Encoder {
  const factory = `mpp${codec}enc`;
  return hardware(codec, [factory], (request) => [
    element(factory, { bps: kilobits(request) * 1000, gop: request.group }),
  ]);
}

/** The Raspberry Pi up to model 4, and other boards with a Video4Linux encoder. */
const V4L2 = hardware("h264", ["v4l2h264enc"], (request) => [
  element("videoconvert"),
  element("v4l2h264enc", {
    "extra-controls": `controls,video_bitrate=${kilobits(request) * 1000},` +
      `h264_i_frame_period=${request.group},repeat_sequence_header=1`,
  }),
  // Left to itself it picks level 1, which the Pi's driver refuses for any real size.
  filter("video/x-h264,level=(string)4"),
]);

/** The best first. */
export const HARDWARE_ENCODERS: readonly Encoder[] = [
  ...(["h264", "h265"] as const).flatMap((codec) => [
    jetson(codec),
    desktop(codec, `nv${codec}enc`, "gop-size"),
    desktop(codec, `va${codec}enc`, "key-int-max"),
    desktop(codec, `vaapi${codec}enc`, "keyframe-period"),
    rockchip(codec),
  ]),
  V4L2,
];
