/**
 * Looks down a chain, to tell its source what is wanted of it.
 * @module
 */
import { printCaps } from "../values/caps.ts";
import { fileFormat } from "../codecs/formats.ts";
import type { EndNode, SinkNode, StepNode, Tail } from "../calls/graph.ts";
import { type Fraction, parseRate } from "../values/time.ts";
import { encodingOf } from "./encode.ts";
import { isStatic, rateIn } from "./known.ts";

/** What the rest of a chain wants of its source. */
export interface Demand {
  /** A sink needs frames at the pace of the clock. */
  readonly live?: boolean;
  /** Every path is static and ends in encode-once, so one buffer may stand for many frames. */
  readonly holds?: boolean;
  /** Every path is static and uses only the first frame, so it does not mind a held one. */
  readonly snapshot?: boolean;
  /** A sink takes the source's own audio. */
  readonly audio?: boolean;
  /** A step turns the video by its orientation tag. */
  readonly turns?: boolean;
  /** The first frame rate that a step asks for. */
  readonly rate?: Fraction;
}

const LIVE_SINKS = new Set(["hls", "rtsp", "rtmp", "srt", "device"]);

function takesAudio(node: SinkNode): boolean {
  if (node.kind === "file") return "muxer" in fileFormat(node.argument)!;
  return node.kind === "display" || encodingOf(node) !== undefined;
}

function rateOf(step: StepNode): Fraction | undefined {
  if (step.kind === "caps") return rateIn(printCaps(step.argument));
  if (step.kind === "convert" && step.argument.fps) return parseRate(step.argument.fps);
}

function keepsHeldFrames(step: StepNode): boolean {
  switch (step.kind) {
    case "element":
      return isStatic(step.argument);
    case "convert":
      return step.argument.fps === undefined;
    default:
      return ["caps", "queue", "resize", "text", "overlay", "audio", "tee"].includes(step.kind);
  }
}

function turnsByTag({ kind, argument, options }: StepNode): boolean {
  if (kind !== "element" || argument !== "videoflip") return false;
  return /^(auto(matic)?|8)$/.test(String(options["video-direction"] ?? options.method));
}

function ofEnd(end: EndNode): Demand {
  if (end.kind === "branch") return demandOf(end);
  const encoding = encodingOf(end);
  return {
    live: LIVE_SINKS.has(end.kind),
    holds: encoding !== undefined && encoding.encodeOnce !== false,
    snapshot: end.kind === "file" && !encoding,
    audio: takesAudio(end),
  };
}

function either(demands: readonly Demand[]): Demand {
  return {
    live: demands.some(({ live }) => live),
    holds: demands.some(({ holds }) => holds) &&
      demands.every(({ holds, snapshot }) => holds || snapshot),
    snapshot: demands.length > 0 && demands.every(({ snapshot }) => snapshot),
    audio: demands.some(({ audio }) => audio),
    turns: demands.length > 0 && demands.every(({ turns }) => turns),
    rate: demands.find(({ rate }) => rate)?.rate,
  };
}

/** The demand before `steps`, given the demand after them. */
export function demandBefore(steps: readonly StepNode[], after: Demand): Demand {
  return steps.reduceRight((later, step): Demand => {
    const demand = step.kind === "tee" ? either([later, ...step.argument.map(ofEnd)]) : later;
    return {
      live: demand.live,
      holds: demand.holds && keepsHeldFrames(step),
      snapshot: demand.snapshot && keepsHeldFrames(step),
      audio: demand.audio && step.kind !== "audio",
      turns: demand.turns || turnsByTag(step),
      // An unknown element may change the rate, so one asked for after it is not the source's.
      rate: rateOf(step) ?? (keepsHeldFrames(step) ? demand.rate : undefined),
    };
  }, after);
}

/** What a set of ends wants. */
export function demandOfEnds(ends: readonly EndNode[]): Demand {
  return either(ends.map(ofEnd));
}

function demandOf({ steps, to }: Tail): Demand {
  return demandBefore(steps, demandOfEnds(to));
}
