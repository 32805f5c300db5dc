/**
 * Puts a `lastframe` before each sink of a run that can be asked for its status or its picture.
 * @module
 */
import type { Host, PlannedWatch } from "../../../runtime/plan.ts";
import type { Node } from "../../calls/graph.ts";
import { CALLS } from "../../calls/table.ts";
import { element } from "../../launch/items.ts";
import { type Flow, rewrite, type Stage, type Tracked } from "../flow.ts";
import type { Behaviour } from "../model.ts";
import { shareAdded } from "./encoders.ts";
import { addedStage } from "./tracks.ts";

const WATCH: Behaviour<Node<string>> = {
  tracks: ({ input }) => input,
  build: ({ node }) => [element("lastframe", { name: node.argument })],
};

/** Sinks that get the same frames share a watch, so that they can still share an encoder. */
export function addWatches(
  flow: Flow<Tracked>,
  host: Host,
): { flow: Flow<Tracked>; watches: PlannedWatch[] } {
  const watches: PlannedWatch[] = [];
  if (!host.watches?.()) return { flow, watches };
  const made = new Map<Stage<Tracked>, Stage<Tracked>>();
  const watched = rewrite(shareAdded(flow), (before, upstream) => {
    const stage = { ...before, ...upstream };
    const { role, call, node, origin, inputs: [input] } = stage;
    const intake = role === "sink" && call.takes?.({ node, host });
    // Plain elements get nothing added, and a picture takes one frame and no more.
    if (!intake || intake.firstFrameOnly) return stage;
    const watch = made.getOrInsertComputed(
      input,
      () => addedStage(stage, [input], ["watch", `gstpipe-watch-${made.size}`, WATCH], host),
    );
    watches.push({
      element: String(watch.node.argument),
      sink: node.kind,
      path: CALLS.sink[node.kind].path ? String(node.argument) : undefined,
      hasPicture: input.clip.video !== undefined,
      origin,
    });
    return { ...stage, inputs: [watch] };
  });
  return { flow: watched, watches };
}
