/**
 * Lowers `.fallback`.
 * @module
 */
import type { NodeOf, OpenChainNode, StepNode } from "../calls/graph.ts";
import { printLaunch } from "../launch/print.ts";
import type { Line } from "../launch/syntax.ts";
import { formatFraction, milliseconds } from "../values/time.ts";
import { lowerOpen } from "./chain.ts";
import type { Context } from "./context.ts";
import type { Demand } from "./demand.ts";
import { element, ref } from "./items.ts";
import { Sound } from "./sound.ts";
import { rateFor } from "./stills.ts";
import type { Lowered } from "./stream.ts";

/** Refuses what cannot work in a pipeline that is hidden, and is built anew at each connection. */
function checkFeed(context: Context, { from, steps }: OpenChainNode): void {
  if (from.kind === "frames") {
    context.refuse(from, "src.frames cannot be restarted, so it cannot have a .fallback().");
  }
  for (const tee of steps.filter(({ kind }) => kind === "tee")) {
    context.refuse(
      tee,
      "A .tee() before .fallback() would start its outputs again at every reconnection. " +
        "Put it after .fallback().",
    );
  }
}

/** The feed as lines of their own, which leave its video and its audio unlinked. */
function lowerFeed(context: Context, feed: OpenChainNode, demand: Demand): Line[] {
  const { from, steps } = feed;
  if (from.kind === "uri" && steps.length === 0) {
    return [[element("uridecodebin", { uri: from.argument })]];
  }
  // feedswitch finds a decoder's audio by itself. Asking for it would probe a feed that may be down.
  const audio = demand.audio && steps.some(({ kind }) => kind === "fallback");
  const lines = context.scope(() =>
    context.line(() => {
      const { items, stream } = lowerOpen(context, feed, { audio });
      stream.sound?.leadTo([]);
      return [...items, element("queue")];
    })
  );
  // For the same reason, the feed's own file need not be there yet.
  context.notes.inputs = context.notes.inputs.filter(({ origin }) => origin !== from);
  return lines;
}

/** Whether the feed's source was given `audio: false`, and nothing adds audio after it. */
function isMuted({ from, steps }: OpenChainNode): boolean {
  return (from.kind === "uri" || from.kind === "file") && from.options.audio === false &&
    !steps.some(({ kind }) => kind === "audio");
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
  if (slate.stream.sound) {
    context.refuse(
      node,
      "A fallback is silent. To replace all sound with a file, put .audio() after .fallback().",
    );
  }
  checkFeed(context, feed);
  const hasAudio = demand.audio && !isMuted(feed);
  const lines = lowerFeed(context, feed, demand);
  const feedswitch = element("feedswitch", {
    name,
    feed: printLaunch(lines),
    width,
    height,
    fps: formatFraction(rate),
    timeout: Math.ceil(milliseconds(timeout)),
  });
  context.inner.set(feedswitch, lines);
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
      sound: hasAudio ? new Sound(context, () => [ref(name, "audio")]) : undefined,
    },
  };
}
