// The release that each stock element and property came in, as GStreamer's source has it at the
// tags 1.14.0 to 1.28.0. A release is named by its minor number, and 14 is "1.14 or earlier".
import { OWN_ELEMENTS } from "../../runtime/plugin/load.ts";

export const RELEASES = [14, 16, 18, 20, 22, 24, 26, 28];

/** An element, or one of its properties. A pad's is written as `sink::xpos`. */
export interface Use {
  readonly factory: string;
  readonly property?: string;
}

const MP4 = {
  14: "faststart faststart-file fragment-duration streamable trak-timescale",
  18: "latency",
};
const MATROSKA = { 14: "streamable", 18: "offset-to-zero" };
const VPX = {
  14: "cpu-used cq-level deadline end-usage keyframe-max-dist lag-in-frames max-quantizer " +
    "min-quantizer static-threshold target-bitrate threads",
};
const LIBAV_DECODER = { 14: "output-corrupt", 18: "thread-type" };
const PAYLOADER = { 14: "pt timestamp-offset" };

/** Those that are as old as 1.14, and of which no property is set. */
const PLAIN = `a52dec aacparse aiffparse oggmux audioresample avdec_ac3 avdec_dca bin concat
  dtsdec flacparse mpegaudioparse qtdemux rtpbin sfdec tee timeoverlay typefind videoconvert
  videorate`;

/** For each element, the properties that each release added. The first release brought the element. */
const ADDED: Readonly<Record<string, Readonly<Record<number, string>>>> = {
  ...Object.fromEntries(PLAIN.split(/\s+/).map((factory) => [factory, { 14: "" }])),
  audioconvert: { 14: "dithering" },
  lamemp3enc: { 14: "bitrate cbr quality target" },
  volume: { 14: "volume" },
  vorbisenc: { 14: "quality" },
  appsink: { 14: "enable-last-sample max-buffers sync" },
  appsrc: { 14: "caps current-level-bytes emit-signals format is-live max-bytes" },
  aspectratiocrop: { 14: "aspect-ratio" },
  audiorate: { 14: "skip-to-first" },
  audiotestsrc: { 14: "is-live num-buffers wave" },
  autoaudiosink: { 14: "sync" },
  autovideosink: { 14: "sync" },
  avdec_h264: LIBAV_DECODER,
  avdec_h265: LIBAV_DECODER,
  avenc_aac: { 14: "bitrate", 16: "aac-coder" },
  capsfilter: { 14: "caps" },
  capssetter: { 14: "caps" },
  compositor: { 14: "sink::xpos" },
  decodebin: { 14: "sink-caps" },
  deinterlace: { 14: "fields" },
  errorignore: { 14: "convert-to ignore-error ignore-notnegotiated", 20: "ignore-eos" },
  fakesink: { 14: "async enable-last-sample last-sample signal-handoffs sync" },
  fakesrc: { 14: "datarate filltype format is-live num-buffers sizemax sizetype sync" },
  fdkaacenc: { 14: "bitrate" },
  filesink: { 14: "async buffer-mode location" },
  filesrc: { 14: "location" },
  flacenc: { 14: "blocksize" },
  flvmux: { 14: "streamable" },
  h264parse: { 14: "config-interval" },
  h265parse: { 14: "config-interval" },
  parsebin: { 14: "" },
  splitmuxsink: { 14: "max-size-time muxer reset-muxer send-keyframe-requests sink" },
  identity: { 14: "drop-allocation single-segment sync" },
  imagefreeze: { 14: "", 16: "num-buffers" },
  jpegenc: { 14: "quality snapshot" },
  matroskamux: MATROSKA,
  mp4mux: MP4,
  mpegtsmux: { 14: "alignment" },
  multipartdemux: { 14: "single-stream" },
  nvh264enc: { 14: "bitrate gop-size" },
  nvh265enc: { 16: "bitrate gop-size" },
  openh264enc: { 14: "bitrate gop-size qp-max qp-min rate-control" },
  opusenc: { 14: "bitrate complexity" },
  pngenc: { 14: "snapshot" },
  qtmux: MP4,
  queue: { 14: "leaky max-size-buffers max-size-bytes max-size-time" },
  rtmp2sink: { 18: "application async stream sync" },
  rtmpsink: { 14: "async sync" },
  rtpjitterbuffer: { 14: "mode" },
  rtph264pay: PAYLOADER,
  rtpmp4gpay: PAYLOADER,
  rtspsrc: { 14: "latency tls-database" },
  souphttpsrc: { 14: "location tls-database" },
  srtclientsink: { 14: "bind-address bind-port key-length latency passphrase rendez-vous" },
  srtclientsrc: { 14: "key-length latency passphrase" },
  srtserversink: { 14: "key-length latency passphrase" },
  srtsink: { 16: "latency localaddress stats", 18: "wait-for-connection", 22: "auto-reconnect" },
  srtsrc: { 16: "latency", 22: "auto-reconnect" },
  taginject: { 14: "tags" },
  textoverlay: {
    14: "auto-resize color deltax deltay draw-outline draw-shadow font-desc halignment " +
      "line-alignment text valignment xpad ypad",
  },
  udpsrc: { 14: "buffer-size" },
  uridecodebin: { 14: "uri" },
  v4l2h264enc: { 14: "extra-controls" },
  v4l2sink: { 14: "device" },
  v4l2src: { 14: "device" },
  vaapih264enc: { 14: "bitrate keyframe-period rate-control" },
  vaapih265enc: { 14: "bitrate keyframe-period rate-control" },
  vah264enc: { 22: "bitrate key-int-max rate-control" },
  vah265enc: { 22: "bitrate key-int-max rate-control" },
  videobalance: { 14: "brightness contrast saturation" },
  videoflip: { 14: "method video-direction" },
  videoscale: { 14: "add-borders method" },
  videotestsrc: { 14: "is-live num-buffers pattern" },
  voaacenc: { 14: "bitrate" },
  vp8enc: VPX,
  vp9enc: VPX,
  wavparse: { 14: "ignore-length" },
  webmmux: MATROSKA,
  x264enc: {
    14: "bframes bitrate key-int-max option-string pass quantizer speed-preset " +
      "sync-lookahead tune vbv-buf-capacity",
  },
  x265enc: { 14: "bitrate log-level option-string qp speed-preset tune", 16: "key-int-max" },
};

/** The first release without the element. Those of SRT are then other names for `srtsink`. */
const REMOVED: Readonly<Record<string, number>> = {
  srtclientsink: 16,
  srtclientsrc: 16,
  srtserversink: 16,
  vaapih264enc: 28,
  vaapih265enc: 28,
};

/** The elements of NVIDIA and Rockchip, which like ours come with no release of GStreamer. */
const VENDORS = /^(nvv4l2\w+|nvvidconv|mpph26[45]enc)$/;

/** Whether it comes with GStreamer, if it exists at all. */
export const isStock = (factory: string) => !OWN_ELEMENTS.has(factory) && !VENDORS.test(factory);

/** The release that it came in, or `undefined` if the table lacks it. */
export function since({ factory, property }: Use): number | undefined {
  if (!isStock(factory)) return RELEASES[0];
  const found = Object.entries(ADDED[factory] ?? {})
    .find(([, names]) => !property || names.split(" ").includes(property));
  return found && Number(found[0]);
}

export const isListed = (use: Use) => since(use) !== undefined;

/** Whether that release has it. */
export function isIn(minor: number, use: Use): boolean {
  return minor >= (since(use) ?? Infinity) && minor < (REMOVED[use.factory] ?? Infinity);
}

/** Every element of the table, and every property. */
export const LISTED: readonly Use[] = Object.entries(ADDED).flatMap(([factory, added]) => [
  { factory },
  ...Object.values(added).join(" ").match(/\S+/g)?.map((property) => ({ factory, property })) ?? [],
]);
