/**
 * What `src.image`, `src.slides` and `src.color` share.
 * @module
 */
import * as z from "zod/mini";
import type { Needs, Setting, Site } from "../../compiler/model.ts";
import { type Clip, withLead } from "../../compiler/tracks.ts";
import type { Fit, ImageOptions, ResizeOptions } from "../../generated/options.ts";
import { element } from "../../launch/items.ts";
import type { Item } from "../../launch/syntax.ts";
import { parseColor } from "../../values/color.ts";
import { about, between, color, live, name, whole } from "../../values/schemas.ts";
import { formatFraction, type Fraction, frameCount, framesIn } from "../../values/time.ts";
import { lengthOf, rateOr } from "../../values/time.ts";
import { call, type Node } from "../graph.ts";

type StillNode = Node<unknown, ImageOptions>;

const MAX_FRAMES = 2 ** 32 - 1;

/** How long one buffer may stand for. Live, this is how late a changed text can be. */
const HOLD = { live: 500_000_000n, offline: 60_000_000_000n };

const ZOOMS = { in: 1.2, out: 1 / 1.2 };

/** The element's `zoom`, if the picture moves. */
function zoomOf({ zoom }: ImageOptions): number | undefined {
  return typeof zoom === "string" ? ZOOMS[zoom] : zoom === 1 ? undefined : zoom;
}

/** The options of every call that reads pictures. */
export const readingOptions = () => ({
  maxPixels: about(
    whole(1),
    "A picture with more pixels than this is refused. The default is `500000000`.",
  ),
  colorProfile: about(
    z.boolean(),
    "Whether the picture's ICC profile is followed. If not, its colours are taken for sRGB. The default is `true`.",
  ),
});

/** The options that images and slides have. */
export const stillOptions = () => ({
  zoom: about(
    z.union(
      [between(0.25, 4), z.enum(["in", "out"])],
      'must be "in", "out" or a factor such as 1.2',
    ),
    'How many times as large each picture ends as it began. Below 1 it moves away. `"in"` is 1.2, and `"out"` is the reverse. The default is `1`.',
  ),
  background: about(
    color,
    'The colour of the bars, and of what lies under a transparent picture. The default is `"black"`.',
  ),
  ...readingOptions(),
  live,
  name,
});

/** The rate that a source runs at: its own, or the one asked of it, or 25. */
export function stillRate({ options }: StillNode, needs: Needs): Fraction {
  return rateOr(options.fps, needs.rate);
}

/** The source with this size, unless it has one of its own. */
export function resizedStill<N extends StillNode>(node: N, resize: ResizeOptions): N | undefined {
  if (node.options.width || node.options.height) return undefined;
  return call(node.kind, node.argument, { ...node.options, ...resize }) as N;
}

/** The clip of that many frames. `fit` is the element's default. */
export function stillTracks(
  { node, needs }: Setting<StillNode>,
  frames: number | undefined,
  fit: Fit,
): Clip {
  const { options } = node;
  const rate = stillRate(node, needs);
  const [width, height] = [options.width || undefined, options.height || undefined];
  return {
    video: {
      live: options.live || needs.live,
      length: rate.numerator > 0 ? frames && lengthOf(frames, rate) : 0,
      changes: rate.numerator > 0 && !zoomOf(options) ? "rarely" : undefined,
      // Beside a video, the format is the video's.
      drawnToOrder: needs.heldFrames !== "encoded once",
      fit: width || height ? undefined : options.fit ?? fit,
      width,
      height,
      rate,
    },
  };
}

function framesOf({ node, needs }: Setting<StillNode>): number | undefined {
  const { duration, numBuffers } = node.options;
  return duration ? frameCount(duration, stillRate(node, needs)) : numBuffers || undefined;
}

/** Otherwise the rate is left for the elements downstream to choose. */
const fixesRate = ({ fps, duration }: ImageOptions) => fps !== undefined || duration !== undefined;

/** The clip of one picture, which is endless unless its options give it a length. */
export function timedTracks(at: Setting<StillNode>, fit: Fit): Clip {
  const frames = framesOf(at);
  const clip = stillTracks(at, frames ?? Infinity, fit);
  const { rate, heldFrames } = at.needs;
  if (fixesRate(at.node.options) || rate || heldFrames === "encoded once") return clip;
  return withLead(clip, { rate: undefined, length: frames ? undefined : Infinity });
}

/** The properties that give one picture its rate and its length. */
export function timedStill(at: Site<StillNode>): { fps?: string; "num-buffers"?: number } {
  return {
    fps: fixesRate(at.node.options) ? formatFraction(at.output.video!.rate!) : undefined,
    "num-buffers": framesOf(at),
  };
}

/** How many frames one buffer may stand for, if more than one. */
export function holdFor(
  needs: Needs,
  live: boolean | undefined,
  rate: Fraction,
): number | undefined {
  if (needs.heldFrames !== "encoded once") return undefined;
  const hold = framesIn(live ? HOLD.live : HOLD.offline, rate);
  return hold > 1 ? Math.min(hold, MAX_FRAMES) : undefined;
}

/** The source's element, with its `own` properties among those that all have. */
export function stillElement(
  { node: { options }, needs, output }: Site<StillNode>,
  factory: string,
  own: Parameters<typeof element>[1],
): Item[] {
  const { live, rate } = output.video!;
  return [element(factory, {
    name: options.name,
    ...own,
    width: options.width,
    height: options.height,
    fit: options.fit,
    background: options.background && parseColor(options.background),
    "max-pixels": options.maxPixels,
    "color-profile": options.colorProfile,
    "is-live": live || undefined,
    zoom: zoomOf(options),
    hold: zoomOf(options) ? undefined : holdFor(needs, live, rate!),
  })];
}
