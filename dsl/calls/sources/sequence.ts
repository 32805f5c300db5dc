import * as z from "zod/mini";
import { commonSamples } from "../../codecs/audio.ts";
import type { Setting, Site } from "../../compiler/model.ts";
import { inTurn } from "../../compiler/parts.ts";
import { type Clip, leadOf, type Track } from "../../compiler/tracks.ts";
import type { SequenceOptions } from "../../generated/options.ts";
import { about, duration, fit, live, movingRate, name } from "../../values/schemas.ts";
import { optionsOf, side } from "../../values/schemas.ts";
import { formatFraction, type Fraction, framesIn, lengthOf } from "../../values/time.ts";
import { milliseconds, parseDuration, rateOr } from "../../values/time.ts";
import { nesting, step } from "../definition.ts";
import { call, type InputNode, type Node } from "../graph.ts";
import { holdFor } from "./stills.ts";

type SequenceNode = Node<readonly InputNode[], SequenceOptions>;

/** What a sequence with no rate yet asks of its parts. One that has this very value has none either. */
export const NO_RATE: Fraction = Object.freeze({ numerator: 25, denominator: 1 });

/** The sum of the parts' lengths, less their overlaps. Each is a whole number of frames. */
function lengthOfAll({ node: { options }, inputs }: Setting<SequenceNode>, rate?: Fraction) {
  const lengths = inputs.map((clip) => leadOf(clip).track.length);
  if (options.loop || lengths.includes(Infinity)) return Infinity;
  if (lengths.includes(undefined)) return undefined;
  const snapped = (length: number) =>
    rate ? lengthOf(framesIn(BigInt(Math.round(length * 1e6)), rate), rate) : length;
  const crossfade = snapped(milliseconds(options.crossfade ?? "0s"));
  let [start, end] = [0, 0];
  for (const length of lengths) {
    const [fadeEnd, own] = [end, snapped(length!)];
    end = Math.max(start + own, fadeEnd);
    start = Math.max(end - crossfade, fadeEnd);
  }
  return end;
}

function changesOf(inputs: readonly Clip[]): Track["changes"] {
  const each = inputs.map(({ video }) => video ? video.changes : "rarely");
  if (each.every((changes) => changes === "rarely")) return "rarely";
  return each.some(Boolean) ? "in spells" : undefined;
}

function refuseUnending({ node: { argument, options }, inputs, refuse }: Site<SequenceNode>): void {
  inputs.forEach((clip, index) => {
    const { length } = leadOf(clip).track;
    const isLast = index === inputs.length - 1 && (!options.loop || index === 0);
    const fault = length === 0
      ? "is one frame with no length. Use src.image with a duration."
      : length === Infinity && !isLast &&
        'never ends, so what follows it would never play. Give it a length, such as duration: "5s".';
    if (fault) {
      refuse(`Part ${index + 1} of the sequence ${fault}`, undefined, argument[index].from);
    }
  });
}

/** For `expands`: a source with the option `loop` is a looped sequence of itself. */
export function looped(node: Node<unknown, { readonly loop?: boolean }>): Node | undefined {
  return node.options.loop
    ? call("sequence", [{ from: node, steps: [] }], { loop: true })
    : undefined;
}

/** Chains in turn. */
export const sequence = step({
  ...nesting("parts"),
  options: optionsOf("src.sequence", "SequenceOptions", () => ({
    width: about(
      side,
      "The width of the video, in pixels. By default, it is that of the first part that has one.",
    ),
    height: about(
      side,
      "The height of the video, in pixels. By default, it is that of the first part that has one.",
    ),
    fps: about(
      movingRate,
      "The frame rate. By default, it is the rate that a later step asks for, or else that of the first part that has one.",
    ),
    fit: about(fit, 'How a part fills a frame of another shape. The default is `"contain"`.'),
    crossfade: about(
      duration,
      'How long each part overlaps the next, in picture and in sound. Each join makes the whole that much shorter. The default is `"0s"`.',
    ),
    loop: about(
      z.boolean(),
      "Whether it starts again after the last part, for ever. The default is `false`.",
    ),
    live,
    name,
  })),
  features: [{ name: "Sequences", example: [{ from: call("file", "a.mp4"), steps: [] }] }],
  joinsSound: () => true,
  takes: () => ({ video: "raw", audio: "raw", progressive: true }),
  needs: (after, { node }) => ({
    rate: rateOr(node.options.fps, after.rate ?? NO_RATE),
    heldFrames: "encoded once",
    audio: after.audio && [],
    soundReplaced: after.soundReplaced,
    opaque: true,
    restarts: after.restarts,
    inSequence: true,
    ahead: after.ahead || after.live || after.paced || node.options.live,
  }),
  tracks(at) {
    const { node: { options }, inputs, needs } = at;
    const hasVideo = inputs.some(({ video }) => video);
    const isRateless = inputs.every(({ video }) => !video || video.rate === NO_RATE);
    const rate = options.fps === undefined
      ? isRateless ? NO_RATE : needs.rate
      : rateOr(options.fps);
    const timing = {
      live: options.live || needs.live || inputs.some((clip) => leadOf(clip).track.live),
      length: lengthOfAll(at, hasVideo ? rate : undefined),
    };
    const { width, height } = options;
    const sounds = inputs.flatMap(({ audio }) => audio ?? []);
    const source = ["asked", "found", "assumed"]
      .map((basis) => sounds.find(({ source }) => source?.basis === basis)?.source).find(Boolean);
    const samples = commonSamples(sounds.map(({ samples }) => samples));
    const lag = sounds.reduce((most, { lag = 0 }) => Math.max(most, lag), 0) || undefined;
    const stills = inputs.filter(({ video }) => !video || video.changes).length;
    const fades = inputs.some(({ video }) => video?.fades) ||
      milliseconds(options.crossfade ?? "0s") > 0 && stills > (options.loop ? 0 : 1);
    const muted = sounds.length === 0 && inputs.some(({ video }) => video?.muted);
    return {
      video: hasVideo
        ? { ...timing, width, height, rate, changes: changesOf(inputs), fades, muted }
        : undefined,
      audio: sounds.length > 0 ? { ...timing, source, lag, samples } : undefined,
    };
  },
  build(at) {
    const { node: { options }, output, needs, fromEach } = at;
    refuseUnending(at);
    const { width, height, rate } = output.video ?? {};
    const { live } = leadOf(output).track;
    const { samples } = output.audio ?? {};
    const isHeard = needs.audio || !output.video;
    const parts = fromEach.map(({ video, audio }, index) => ({
      video: at.inputs[index].video && video,
      // Sound alone gives its part a length.
      audio: at.inputs[index].audio && (isHeard || !video) ? audio : undefined,
    }));
    const { video, audio } = inTurn(at, parts, {
      ...options.name && { name: options.name },
      width,
      height,
      fps: rate && formatFraction(rate),
      fit: options.fit,
      ...isHeard && { rate: samples?.rate, channels: samples?.channels },
      crossfade: options.crossfade && String(parseDuration(options.crossfade)),
      loop: options.loop,
      "is-live": live || undefined,
      hold: output.video?.changes && holdFor(needs, live, rate ?? NO_RATE),
    });
    return { video, audio, mustFlow: video };
  },
});
