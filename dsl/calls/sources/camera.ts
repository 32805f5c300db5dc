import { storedFormat } from "../../codecs/copies.ts";
import { afterVideoDecoder } from "../../codecs/nvmm.ts";
import { element, filter } from "../../launch/items.ts";
import { about, movingRate, name, optionsOf, path, side } from "../../values/schemas.ts";
import { parseRate } from "../../values/time.ts";
import { source } from "../definition.ts";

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
  build({ node: { argument: device, options: { name, ...mode } }, output, host, warn }) {
    const { stored, mediaType } = output.video!;
    return [
      element("v4l2src", { name, device }),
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
