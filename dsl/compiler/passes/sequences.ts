/**
 * Gives each sequence the size and the rate of its first part that has them, and has its stills
 * draw themselves in that size.
 * @module
 */
import type { Host, Size } from "../../../runtime/plan.ts";
import { call, type Node } from "../../calls/graph.ts";
import { NO_RATE } from "../../calls/sources/sequence.ts";
import type { SequenceOptions } from "../../generated/options.ts";
import { formatFraction } from "../../values/time.ts";
import { type Flow, rewrite, type Stage, type Tracked } from "../flow.ts";
import { guessOf } from "../tracks.ts";
import { inferNeeds } from "./needs.ts";
import { scaledTo, sizesIn } from "./sizes.ts";
import { inferTracks } from "./tracks.ts";

type Sizes = ReadonlyMap<Stage, Size | undefined>;

/** A photograph's own size counts only where no part is a video or was given one, and a colour's last. */
function firstSize(parts: Flow<Tracked>, sizes: Sizes): Size | undefined {
  const rank = ({ clip: { video } }: Stage<Tracked>) => !video?.fit ? 0 : video.guess ? 2 : 1;
  const [first] = parts.filter((part) => sizes.get(part)).sort((a, b) => rank(a) - rank(b));
  if (!first) return undefined;
  const { width, height } = sizes.get(first)!;
  const { anamorphic, pixelAspect = 1 } = first.clip.video!;
  return { width: anamorphic ? Math.round(width * pixelAspect) : width, height };
}

function settled({ node, inputs, needs }: Stage<Tracked>, sizes: Sizes): SequenceOptions {
  const options: SequenceOptions = node.options;
  const videos = inputs.flatMap(({ clip }) => clip.video ?? []);
  const rates = videos.map((video) => guessOf(video).rate);
  const rate = [needs.rate, ...rates].find((rate) => rate?.numerator && rate !== NO_RATE);
  const size = firstSize(inputs, sizes);
  return {
    ...rate && { fps: formatFraction(rate) },
    ...size && scaledTo(size, options),
    ...Object.fromEntries(Object.entries(options).filter(([, value]) => value !== undefined)),
  };
}

/** The part's source, if it has no size of its own and no step after it could change its shape. */
function sizelessSource(part: Stage<Tracked>): Stage<Tracked> | undefined {
  if (!part.clip.video?.fit || ["element", "bin", "caps"].includes(part.node.kind)) {
    return undefined;
  }
  return part.role === "source" ? part : sizelessSource(part.inputs[0]);
}

/** Takes a trial run of inference, since needs flow backwards and a part's size is known forwards. */
function settle(flow: Flow, ids: ReadonlySet<number>, host: Host): Flow {
  const trial = inferTracks(inferNeeds(flow, host), host);
  const sizes = sizesIn(trial, host);
  const nodes = new Map<number, Node>();
  for (const stage of trial.filter(({ id, isAdded }) => ids.has(id) && !isAdded)) {
    const options = settled(stage, sizes);
    nodes.set(stage.id, call(stage.node.kind, stage.node.argument, options));
    const { width, height, fit = "contain" } = options;
    for (const source of width && height ? stage.inputs.map(sizelessSource) : []) {
      const own: SequenceOptions = source?.node.options ?? {};
      const node = source?.call.resized?.(source.node, { width, height, fit: own.fit ?? fit });
      if (node) nodes.set(source!.id, node);
    }
  }
  return rewrite(
    flow,
    (stage, upstream) => ({ ...stage, ...upstream, node: nodes.get(stage.id) ?? stage.node }),
  );
}

/** The flow with each sequence settled, after those that are inside it. */
export function settleSequences(flow: Flow, host: Host): Flow {
  const depths = new Map<Stage, number>();
  const rounds: Set<number>[] = [];
  for (const stage of flow) {
    let depth = stage.inputs.reduce((most, input) => Math.max(most, depths.get(input)!), 0);
    if (stage.node.kind === "sequence") (rounds[depth++] ??= new Set()).add(stage.id);
    depths.set(stage, depth);
  }
  return rounds.reduce((before, ids) => settle(before, ids, host), flow);
}
