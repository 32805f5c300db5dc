/**
 * What is done for decoded media where gstpipe's plugin cannot be had, and what cannot be done.
 * @module
 */
import type { MediaFacts, VideoFacts } from "../../../runtime/plan.ts";
import type { MediaOptions } from "../../generated/options.ts";
import { element } from "../../launch/items.ts";
import type { Item } from "../../launch/syntax.ts";

const colorimetryIn = (caps: string) => /colorimetry=\(string\)"?([\w:-]+)/.exec(caps)?.[1] ?? "";

/** HLG and PQ, by name or by the number of the transfer function. */
const HDR = /^bt2100|^\d+:\d+:1[45]:/;
/** Codecs and formats that have alpha, or often do. */
const ALPHA =
  /variant=\(string\)4444|^video\/x-rle.*depth=\(int\)32|format=\(string\)(A\w+|\w+A)\b/;

/**
 * Takes full-range video to limited range where the converter would not: it ignores a change of
 * range alone, and `qtdemux` may have hidden the range from it.
 */
export function limitRange({ caps, fullRange }: VideoFacts): Item[] {
  const colorimetry = colorimetryIn(caps);
  const isDeclared = colorimetry.startsWith("1:");
  if (isDeclared ? !colorimetry.startsWith("1:3:") : !fullRange) return [];
  // Luma from 0-255 to 16-235, and chroma to 16-240.
  const squeeze = element("videobalance", {
    contrast: 0.8588,
    brightness: 0.0539,
    saturation: 0.8784,
  });
  const limited = `video/x-raw,colorimetry=2${colorimetry.slice(1)}`;
  return isDeclared ? [squeeze, element("capssetter", { caps: limited })] : [squeeze];
}

/** The methods of `videoflip`, by the orientation that each undoes. */
const DIRECTIONS: Readonly<Record<string, string>> = {
  "rotate-90": "90r",
  "rotate-180": "180",
  "rotate-270": "90l",
  "flip-rotate-0": "horiz",
  "flip-rotate-90": "ur-ll",
  "flip-rotate-180": "vert",
  "flip-rotate-270": "ul-lr",
};

/** Turns video by its tag, or by what its file says where the decoder gives no tag. */
export function turnUpright({ isUntagged, orientation = "" }: Partial<VideoFacts> = {}): Item {
  return element("videoflip", { "video-direction": isUntagged ? DIRECTIONS[orientation] : "auto" });
}

/** A warning for each thing that the stock elements will get wrong in this media. */
export function stockFaults(name: string, options: MediaOptions, facts: MediaFacts): string[] {
  const { caps = "", codedAlpha } = facts.video ?? {};
  const colorimetry = colorimetryIn(caps);
  const isUnchosen = options.audio !== false && options.audioTrack === undefined;
  return [
    facts.losesTrack && "loses a short track, or the end of a trimmed one",
    /mpegts/.test(facts.container ?? "") && "may lose its first sound, and any pause",
    isUnchosen && facts.audioTracks?.[1] && "gives its first audio track, not its default one",
    HDR.test(colorimetry) && options.toneMap !== false && "is not tone-mapped, and will look pale",
    (codedAlpha || ALPHA.test(caps)) && "shows the colours that its transparency hides",
    (colorimetry.startsWith("1:0:") || !facts.path && /quicktime/.test(facts.container ?? "")) &&
    "may have the range of its colours misread",
  ].filter((fault) => typeof fault === "string").map((fault) =>
    `Without gstpipe's plugin, "${name}" ${fault}. "gstpipe doctor" says how to get the plugin.`
  );
}
