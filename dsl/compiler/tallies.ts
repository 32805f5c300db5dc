/**
 * Puts in the elements by which a run compares its files with what went into them.
 * @module
 */
import type { PlannedTally } from "../../runtime/plan.ts";
import { element } from "../launch/items.ts";
import type { Item } from "../launch/syntax.ts";
import type { Site } from "./model.ts";
import { formatGiven, padsOf } from "./pads.ts";
import { type Port, through } from "./ports.ts";

/** `identity` knows nothing of time, so it stands right before an encoder, where the format is fixed. */
function countedByStock(at: Site<unknown>, from: Port, items: readonly Item[]): Port {
  const encodes = (item: Item) =>
    item.kind === "element" && formatGiven(padsOf(at.host, item.factory), [])?.codec;
  if (!at.host.countsBuffers || items.length === 0) return through(from, ...items);
  const place = Math.max(0, items.findIndex(encodes));
  const tally = at.name("tally");
  return {
    ...through(from, ...items.toSpliced(place, 0, element("identity", { name: tally }))),
    tally,
  };
}

/** The output of `items`, whose input is counted if the host can. `held` counts held frames singly. */
export function counted(at: Site<unknown>, from: Port, items: readonly Item[], held = false): Port {
  if (!at.host.counts()) return countedByStock(at, from, items);
  const tally = at.name("tally");
  return {
    ...through(from, element("tally", { name: tally, held: held || undefined }), ...items),
    tally,
  };
}

/**
 * The output of `items`, declared to be a track of a file. Unless an encoder has counted it, it is
 * counted after them, since a parser may join buffers into frames.
 */
export function accounted(
  at: Site<unknown>,
  what: Omit<PlannedTally, "element">,
  from: Port,
  ...items: readonly Item[]
): Port {
  const port = through(from, ...items);
  const last = from.tally ? port : counted(at, port, []);
  at.notes.tallies.push({ ...what, element: from.tally ?? last.tally });
  // What follows may add frames or drop them, so it needs a count of its own.
  return last === port ? port : { vertex: last.vertex };
}
