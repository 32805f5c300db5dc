import { storedFormat } from "../../codecs/copies.ts";
import { afterVideoDecoder } from "../../codecs/nvmm.ts";
import { has } from "../../compiler/pads.ts";
import { element, filter } from "../../launch/items.ts";
import { about, movingRate, name, optionsOf, path, side } from "../../values/schemas.ts";
import { parseRate } from "../../values/time.ts";
import { source } from "../definition.ts";
import { silenceLimit, TIMEOUT_OF_FEED, wholeMs } from "./address.ts";

/** Nearly every camera that codes its video gives Motion JPEG, and a few give H.264. */
const likelyCaps = (held: readonly string[]) =>
  held.includes("jpeg") ? "image/jpeg" : "video/x-h264";

/** A Video4Linux camera. */
export const camera = source({
  argument: path,
  defaultArgument: "/dev/video0",
  path: true,
  options: optionsOf("src.camera", "CameraOptions", () => ({
    width: about(
      side,
      "The width of the camera's mode, in pixels. By default, the camera and the later steps settle it.",
    ),
    height: about(
      side,
      "The height of the camera's mode, in pixels. By default, the camera and the later steps settle it.",
    ),
    fps: about(
      movingRate,
      "The frame rate of the camera's mode. By default, the camera and the later steps settle it.",
    ),
    timeout: about(
      silenceLimit(),
      'How long the camera may be silent, once it has begun, before the run fails. The default is `"10s"`.',
    ),
    name,
  })),
  features: [{ name: "Cameras", example: "/dev/video0" }],
  passesPackets: true,
  tracks: ({ node: { options: { width, height, fps } }, needs }) => ({
    // A capture card may give interlaced video.
    video: {
      live: true,
      length: Infinity,
      width,
      height,
      guess: { rate: parseRate(fps ?? "") },
      interlaced: true,
      ...needs.copiedVideo && { ...storedFormat(likelyCaps(needs.copiedVideo)), stored: {} },
    },
  }),
  build({ node: { argument: device, options }, output, host, needs, warn, refuse }) {
    const { name, timeout, ...mode } = options;
    const { stored, mediaType } = output.video!;
    if (timeout && needs.restarts) refuse(TIMEOUT_OF_FEED, "timeout");
    const isWatched = !needs.restarts && (timeout || has(host, "stallwatch"));
    return [
      element("v4l2src", { name, device }),
      ...isWatched ? [element("stallwatch", { timeout: timeout && wholeMs(timeout) })] : [],
      ...stored ? [filter({ mediaType, ...mode })] : [
        // Many cameras reach their larger modes only as JPEG.
        filter([mode, { mediaType: "image/jpeg", ...mode }]),
        element("decodebin"),
        ...afterVideoDecoder({ host, warn }),
        element("videoconvert"),
      ],
    ];
  },
});
