/**
 * The faults of particular GStreamer releases, and what is emitted for each.
 * @module
 */
import type { Host } from "../../runtime/plan.ts";
import type { Settings } from "../launch/syntax.ts";
import type { Fraction } from "../values/time.ts";

/** videoflip's `method`s, in the order of the `video-direction`s that mean the same. */
const FLIPS = [
  ...["none", "clockwise", "rotate-180", "counterclockwise", "horizontal-flip", "vertical-flip"],
  ...["upper-left-diagonal", "upper-right-diagonal", "automatic"],
];

/** `minors` are the first and the last release that has the fault: 22 is 1.22. */
const QUIRKS = {
  /** The default of `video-direction` silently overwrites a `method` from the parser. */
  flipLosesMethod: {
    minors: [22, 22],
    emit(factory: string, { method }: Settings): Settings {
      const direction = FLIPS.findIndex((name, at) => [name, `${at}`].includes(`${method}`));
      return factory === "videoflip" && direction >= 0 ? { "video-direction": direction } : {};
    },
  },
  /** MP4 muxers have a thread of their own, which is woken for each frame unless it may lag. */
  muxerWakesOften: {
    minors: [18, Infinity],
    // One track can outlast the other by the lag, in a file that is stopped.
    emit: (hasSound: boolean) => ({ latency: hasSound ? 200_000_000 : 10_000_000_000 }),
  },
  /** Matroska muxers do not mark sound as keyframes, which `matroskakeys` then does. */
  soundIsNoKeyframe: { minors: [0, 25], emit: true },
  /** `imagefreeze` has no `num-buffers`, so a picture is left to its encoder's `snapshot`. */
  freezeHasNoLimit: { minors: [0, 15], emit: [] },
  /** `errorignore` has no `ignore-eos`, so no stock element can end one branch of a tee. */
  branchCannotEnd: { minors: [0, 19], emit: "firstframe" },
  /** A compositor names no shape for its pixels unless asked, and a scaler then takes any. */
  mixerOmitsPixelShape: { minors: [0, 21], emit: "video/x-raw,pixel-aspect-ratio=1/1;video/x-raw" },
  /** The time scale of an MP4 is a whole number of hundredths, which makes 30000/1001 into 29.97. */
  muxerRoundsRate: {
    minors: [0, 21],
    emit: ({ numerator, denominator }: Fraction) => denominator === 1001 ? numerator : undefined,
  },
  /** The encoder writes no colour tags, so players take its video for BT.601. */
  vp9IsUntagged: { minors: [0, 19], emit: "bt601" },
  /** Muxers pass a video's orientation on, so a player would turn what was to stay as it is stored. */
  muxerKeepsTurn: { minors: [25, Infinity], emit: { tags: "image-orientation=rotate-0" } },
  /** Nothing decodes the alpha of VP8 and VP9. */
  alphaIsNotDecoded: {
    minors: [0, 19],
    emit: (name: string) =>
      `"${name}" shows the colours that its transparency hides: its alpha needs GStreamer 1.20 ` +
      "or later. Upgrade, or convert it to ProRes 4444.",
  },
  /** With B-frames, `x265enc` starts before time zero, and the times of its packets wrap round. */
  h265StartsBeforeZero: { minors: [17, 19], emit: true },
  /** Matroska muxers have no `offset-to-zero`, so a recording would start late. */
  muxerKeepsLateStart: { minors: [0, 17], emit: "starttogether" },
  /** `avenc_aac` has none of FFmpeg's own options, and so no `aac-coder`. */
  aacHasOneCoder: { minors: [0, 15], emit: { "aac-coder": undefined } },
  /** Either SRT source may be picked for a URI, and neither reads its options. A feed can call. */
  srtSourceIgnoresUri: {
    minors: [0, 15],
    emit: (uri: string, isFeed: boolean) =>
      /^srt:/i.test(uri) && (!isFeed || /^srt:\/\/:|[?&]mode=(?!caller)/i.test(uri)) &&
      "Reading this SRT address needs GStreamer 1.16 or later. Upgrade, or start the chain " +
        "with the element srtclientsrc or srtserversrc.",
  },
  /** The SRT elements ignore a `streamid`, so a server would refuse the stream or misplace it. */
  srtHasNoStreamId: {
    minors: [0, 17],
    emit: (uri: string) =>
      /^srt:.*[?&]streamid=/i.test(uri) &&
      "SRT's streamid needs GStreamer 1.18 or later. Leave it out, or upgrade.",
  },
} as const;

/** What to emit for a fault, if the host is known to have it. */
export function quirk<Name extends keyof typeof QUIRKS>(
  host: Host,
  name: Name,
): typeof QUIRKS[Name]["emit"] | undefined {
  const [minor, { minors, emit }] = [Number(host.version?.split(".")[1]), QUIRKS[name]];
  return minor >= minors[0] && minor <= minors[1] ? emit : undefined;
}
