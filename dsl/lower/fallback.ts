/**
 * Lowers `.fallback`.
 * @module
 */
import type { NodeOf, OpenChainNode, StepNode } from "../graph.ts";
import { printLaunch } from "../launch/print.ts";
import type { Line } from "../launch/syntax.ts";
import { formatFraction, milliseconds } from "../time.ts";
import { lowerOpen } from "./chain.ts";
import type { Context } from "./context.ts";
import type { Demand } from "./demand.ts";
import { element, ref } from "./items.ts";
import { Sound } from "./sound.ts";
import { rateFor } from "./stills.ts";
import type { Lowered } from "./stream.ts";

/** The feed as lines of their own. It may be absent now, so it is never probed. */
function lowerFeed(context: Context, feed: OpenChainNode): Line[] {
  const { from, steps } = feed;
  if (from.kind === "uri" && steps.length === 0) {
    return [[element("uridecodebin", { uri: from.argument })]];
  }
  return context.scope(() => context.line(() => lowerOpen(context, feed, {}).items));
}

/** Leads the fallback's source into `feedswitch`, which runs `feed` inside itself. */
export function lowerFallback(
  context: Context,
  node: NodeOf<StepNode, "fallback">,
  feed: OpenChainNode,
  demand: Demand,
): Lowered {
  const { width = 1280, height = 720, timeout = "2s", name = context.name("fallback") } =
    node.options;
  const rate = rateFor(node.options.fps, demand);
  const slate = lowerOpen(context, node.argument, { live: true, holds: true, rate });
  const feedswitch = element("feedswitch", {
    name,
    feed: printLaunch(lowerFeed(context, feed)),
    width,
    height,
    fps: formatFraction(rate),
    timeout: Math.ceil(milliseconds(timeout)),
  });
  return {
    items: [...slate.items, feedswitch, element("queue")],
    stream: {
      media: "video",
      live: true,
      endless: true,
      still: "often",
      width,
      height,
      rate,
      sound: demand.audio ? new Sound(context, () => [ref(name, "audio")]) : undefined,
    },
  };
}
