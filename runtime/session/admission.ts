/**
 * Lets a run begin only while there are file descriptors for it. An element that gets none may
 * crash or hang, so a run waits for others to end, or is refused.
 * @module
 */
import { hasDescriptors } from "../../ffi/loop/descriptors.ts";
import { PipelineError } from "../diagnostics/errors.ts";
import type { Plan } from "../plan.ts";

/** What a run may open: for its bus and its locks, and for each element's file or buffer pool. */
const NEED = { run: 16, element: 1 };
/** Left free beside busy runs, for the looks that others take at their inputs, and for the script. */
const HEADROOM = 64;

/** The descriptors that are promised to runs which have begun. */
let promised = 0;
/** In order of arrival. Each tells whether its run has now been let in or refused. */
const waiting = new Set<() => boolean>();

function serve(): void {
  for (const decide of waiting) {
    if (!decide()) return;
    waiting.delete(decide);
  }
}

function promise(count: number): () => void {
  promised += count;
  return () => {
    promised -= count;
    serve();
  };
}

/** Throws the error of a process that has fewer than `count` descriptors left. */
export function requireRoom(count = NEED.run): void {
  if (hasDescriptors(count)) return;
  throw new PipelineError(
    "Too many files are open to start a pipeline. Run fewer at once, or raise the limit with ulimit -n.",
    { kind: "other" },
  );
}

/**
 * Waits for room for `plan`. Others wait for this run until the function that it gives is called,
 * so that must be once, and within a time that has an end.
 */
export function admit(plan: Plan, signal?: AbortSignal): Promise<() => void> {
  const parts = Map.groupBy(plan.elements, ({ part }) => part);
  const longest = Math.max(0, ...[...parts].map(([part, { length }]) => part ? length : 0));
  // A sequence has two of its parts open at a time.
  const need = NEED.run + NEED.element * ((parts.get(undefined)?.length ?? 0) + 2 * longest);
  return new Promise((resolve, reject) => {
    function decide(): boolean {
      if (promised > 0 && !hasDescriptors(promised + need + HEADROOM)) return false;
      signal?.removeEventListener("abort", leave);
      try {
        requireRoom(Math.min(need, HEADROOM));
        resolve(promise(need));
      } catch (error) {
        reject(error);
      }
      return true;
    }
    function leave(): void {
      if (!waiting.delete(decide)) return;
      reject(signal!.reason);
      serve();
    }
    signal?.addEventListener("abort", leave);
    waiting.add(decide);
    serve();
    if (signal?.aborted) leave();
  });
}
