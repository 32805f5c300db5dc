/**
 * Lowers `src.image` and `src.slides`.
 * @module
 */
import { parseColor } from "../values/color.ts";
import { call, type NodeOf, type OpenChainNode, type SourceNode } from "../calls/graph.ts";
import type { ImageOptions, SlidesOptions } from "../generated/options.ts";
import { formatFraction, type Fraction, framesIn, lengthOf } from "../values/time.ts";
import { parseDuration, parseRate } from "../values/time.ts";
import type { Context } from "./context.ts";
import type { Demand } from "./demand.ts";
import { element } from "./items.ts";
import type { Lowered } from "./stream.ts";

const DEFAULT_RATE: Fraction = { numerator: 25, denominator: 1 };
const MAX_FRAMES = 2 ** 32 - 1;

/** How long one buffer may stand for. Live, this is how late a changed text can be. */
const HOLD = { live: 500_000_000n, offline: 60_000_000_000n };

/** Lets a still source do a resize that comes straight after it: once, and from the original. */
export function foldResize(chain: OpenChainNode): OpenChainNode {
  const { from, steps: [first, ...steps] } = chain;
  if (first?.kind !== "resize" || (from.kind !== "image" && from.kind !== "slides")) return chain;
  if (from.options.width || from.options.height) return chain;
  const options = { ...from.options, ...first.argument };
  return { from: call(from.kind, from.argument, options) as SourceNode, steps };
}

/** The rate that a source runs at: its own, or the one asked of it, or `otherwise`. */
export function rateFor(
  fps: number | string | undefined,
  demand: Demand,
  otherwise = DEFAULT_RATE,
): Fraction {
  return fps === undefined ? demand.rate ?? otherwise : parseRate(fps)!;
}

/** The frames in a duration: at least one. */
export function frameCount(duration: string, rate: Fraction): number {
  return Math.max(1, framesIn(parseDuration(duration)!, rate));
}

/** What both sources share. `frames` is `undefined` where there is no end. */
function lowerStill(
  factory: string,
  own: Parameters<typeof element>[1],
  options: ImageOptions | SlidesOptions,
  demand: Demand,
  rate: Fraction,
  frames: number | undefined,
): Lowered {
  const live = options.live || demand.live;
  const moving = rate.numerator > 0;
  const hold = demand.holds && moving ? framesIn(live ? HOLD.live : HOLD.offline, rate) : 1;
  const source = element(factory, {
    name: options.name,
    ...own,
    width: options.width,
    height: options.height,
    fit: options.fit,
    background: options.background && parseColor(options.background),
    "max-pixels": options.maxPixels,
    "is-live": live || undefined,
    hold: hold > 1 ? Math.min(hold, MAX_FRAMES) : undefined,
  });
  return {
    items: [source],
    stream: {
      media: "video",
      live,
      endless: frames === undefined && moving,
      still: moving ? "always" : undefined,
      // Beside a video, the format is the video's.
      pliant: !demand.holds,
      timeless: !moving,
      width: options.width || undefined,
      height: options.height || undefined,
      rate,
      duration: frames !== undefined && moving ? lengthOf(frames, rate) : undefined,
    },
  };
}

/** `origin` is the node as the user wrote it, before {@link foldResize}. */
export function lowerImage(
  context: Context,
  { argument: path, options }: NodeOf<SourceNode, "image">,
  demand: Demand,
  origin: object,
): Lowered {
  const rate = rateFor(options.fps, demand);
  const frames = options.duration
    ? frameCount(options.duration, rate)
    : options.numBuffers || undefined;
  // Otherwise the rate is left for the elements downstream to choose.
  const fixesRate = options.fps !== undefined || options.duration !== undefined;
  const own = {
    location: context.input(origin, "staticimagesrc", path),
    fps: fixesRate ? formatFraction(rate) : undefined,
    "num-buffers": frames,
    watch: options.watch,
  };
  const { items, stream } = lowerStill("staticimagesrc", own, options, demand, rate, frames);
  const sure = fixesRate || demand.rate || demand.holds;
  return { items, stream: sure ? stream : { ...stream, rate: undefined, duration: undefined } };
}

/** Turns durations into whole frames. */
export function lowerSlides(
  context: Context,
  { argument: slides, options }: NodeOf<SourceNode, "slides">,
  demand: Demand,
): Lowered {
  const rate = rateFor(options.fps, demand);
  // Each boundary is rounded from the exact time since the start, so errors do not add up.
  let [elapsed, frames] = [0n, 0];
  const entries = slides.map((slide, index) => {
    elapsed += parseDuration(slide.duration)!;
    const count = framesIn(elapsed, rate) - frames;
    frames += count;
    if (count === 0) {
      context.refuse(
        slide,
        `Slide ${index + 1} lasts ${slide.duration}, less than one frame at ` +
          `${formatFraction(rate)} frames a second. Raise fps, or show it for longer.`,
        "duration",
      );
    }
    const path = context.input(slide, "slideshowsrc", slide.image);
    return `${count}:${path.replace(/[%;\p{Cc}]/gu, encodeURIComponent)}`;
  });
  const own = {
    slides: entries.join(";"),
    fps: formatFraction(rate),
    crossfade: options.crossfade && framesIn(parseDuration(options.crossfade)!, rate),
    loop: options.loop,
  };
  return lowerStill("slideshowsrc", own, options, demand, rate, options.loop ? undefined : frames);
}
