/**
 * Finds the shapes that GStreamer builds without a word, and that then hang or fail.
 * @module
 */
import type { Problem } from "../plan.ts";
import { isLive, isSink, isSource, type Part, prerolls, switchOf } from "./wiring.ts";
import { templatesOf } from "./wiring.ts";

/** A problem that stops the pipeline if it is `certain`, and otherwise only may. */
export interface Finding extends Problem {
  readonly certain: boolean;
}

/** A finding about one part. */
export function finding(part: Part, certain: boolean, message: string): Finding {
  return { message, certain, element: part.element.factoryName, origin: part.planned.origin };
}

/** The parts in groups that no link or bin joins. */
function islands(parts: readonly Part[]): Part[][] {
  const seen = new Set<Part>();
  return parts.flatMap((first) => {
    if (seen.has(first)) return [];
    const island = new Set([first]);
    for (const part of island) {
      seen.add(part);
      for (const other of [part.parent, ...part.before, ...part.after, ...part.children]) {
        if (other) island.add(other);
      }
    }
    return [[...island]];
  });
}

/** Whether no link reaches this side, from beside the part or through the wall of a bin. */
function isOpen(part: Part, side: "before" | "after"): boolean {
  for (let at: Part | undefined = part; at; at = at.parent) if (at[side].length > 0) return false;
  return part.children.length === 0;
}

function judge(island: readonly Part[], sources: readonly Part[]): Finding[] {
  const starts = island.filter((part) => isOpen(part, "before") && !isSource(part));
  const ends = island.filter((part) => isOpen(part, "after") && !isSink(part));
  const [hasSource, hasSink] = [island.some(isSource), island.some(isSink)];
  const found: Finding[] = [];
  if (!hasSource) {
    const isStuck = island.some(prerolls) && sources.every((source) => isLive(source) === false);
    const start = starts[0] ?? island[0];
    const message = `Nothing feeds ${start.label}: its chain has no source. ` +
      "Start the chain with one, such as filesrc or videotestsrc.";
    found.push(finding(start, sources.length === 0 || isStuck, message));
  }
  if (!hasSink && (hasSource || sources.length === 0)) {
    const end = ends[0] ?? island.at(-1)!;
    const message = `Nothing takes the output of ${end.label}: its chain has no sink. ` +
      "End the chain with one, such as filesink, autovideosink or fakesink.";
    const mayDrop = island.some((part) => switchOf(part, "allow-not-linked"));
    found.push(finding(end, !mayDrop, message));
  }
  if (!hasSource || !hasSink) return found;
  const needs = (side: "sink" | "src") => (part: Part) =>
    templatesOf(part, side).some(({ presence }) => presence === "always");
  return [
    ...starts.filter(needs("sink")).map((part) =>
      finding(part, false, `Nothing feeds ${part.label}, so what follows it may wait for ever.`)
    ),
    ...ends.filter(needs("src")).map((part) =>
      finding(part, false, `Nothing takes the output of ${part.label}. End its branch with a sink.`)
    ),
  ];
}

/** Chains that lack a source or a sink. */
export function checkEnds(parts: readonly Part[]): Finding[] {
  const sources = parts.filter(isSource);
  return islands(parts).flatMap((island) => judge(island, sources));
}
