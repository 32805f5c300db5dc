/**
 * Finds the tees that hang for want of a queue. A tee serves its branches in turn, on one thread.
 * Before the pipeline plays, a sink keeps the thread that brings its first buffer, and the pipeline
 * plays only once every sink has one. If it is live, the sinks that it does not wait for play at once.
 * @module
 */
import { type Finding, finding } from "./structure.ts";
import { is, isLive, isSink, isSource, type Part, prerolls, templatesOf } from "./wiring.ts";

/** Classes whose elements work on the thread that calls them, unless they drive hardware. */
const SAME_THREAD = /Encoder|Decoder|Parser|Converter|Payloader|Effect|Editor/;

/** A branch, as far as it is one line. */
interface Branch {
  /** It keeps the tee's thread: with its first buffer, after some, perhaps, or not at all. */
  readonly blocks?: "at once" | "in time" | "perhaps";
  /** The pipeline waits for its sink. */
  readonly isAwaited: boolean;
  /** Its sink may get nothing until many frames have gone in. */
  readonly lags: boolean;
}

/** Mixers, muxers and bins take their inputs in ways of their own, often into a queue. */
function mayQueue(part: Part): boolean {
  return is(part, "queues") || part.children.length > 0 || /Bin/.test(part.klass) ||
    templatesOf(part, "sink").length > 1 && !is(part, "prompt") ||
    templatesOf(part, "sink").some(({ presence }) => presence === "request");
}

function isSameThread(part: Part): boolean {
  return is(part, "prompt") || (SAME_THREAD.test(part.klass) && !/Hardware/.test(part.klass));
}

/** `live` is `undefined` where it cannot be told whether the pipeline is. */
function follow(first: Part, isSpared: (sink: Part) => boolean, live?: boolean): Branch {
  const line = new Set([first]);
  for (const { after } of line) if (after.length === 1) line.add(after[0]);
  const parts = [...line];
  const [last, between] = [parts.at(-1)!, parts.slice(0, -1)];
  const isAwaited = prerolls(last) && !isSpared(last);
  const lags = between.some(({ klass }) => /Encoder\/Video/.test(klass));
  if (!isSink(last) || parts.some(mayQueue) || (live && !isAwaited)) return { isAwaited, lags };
  if ((live === undefined && !isAwaited) || !between.every(isSameThread)) {
    return { blocks: "perhaps", isAwaited, lags };
  }
  const isPrompt = between.every((part) => is(part, "prompt"));
  return { blocks: isPrompt ? "at once" : "in time", isAwaited, lags };
}

/** Whether it is sure to hang, or only may; `undefined` if it runs. */
function hangs(branches: readonly Branch[]): boolean | undefined {
  const sure = branches.filter(({ blocks, isAwaited }) =>
    isAwaited && blocks && blocks !== "perhaps"
  );
  const first = branches.findIndex(({ blocks }) => blocks);
  const prompt = branches.findIndex(({ blocks }) => blocks === "at once");
  const lastAwaited = branches.findLastIndex(({ isAwaited }) => isAwaited);
  if (sure.length > 1 || (prompt >= 0 && prompt < lastAwaited)) return true;
  const isAtRisk = first >= 0 &&
    branches.some(({ isAwaited, lags }, index) =>
      isAwaited && (index > first || (index < first && lags))
    );
  return isAtRisk ? false : undefined;
}

/** The tees that cannot start, or may not. The run itself has the `spared` sinks not preroll. */
export function checkTees(parts: readonly Part[], isSpared: (sink: Part) => boolean): Finding[] {
  const paces = parts.filter(isSource).map(isLive);
  const live = paces.includes(true) || (paces.includes(undefined) ? undefined : false);
  return parts.filter((part) => is(part, "copies")).flatMap((tee) => {
    const certain = hangs(tee.after.map((first) => follow(first, isSpared, live)));
    if (certain === undefined) return [];
    const { name } = tee.planned.properties;
    return finding(
      tee,
      certain,
      `The ${tee.label}${name ? ` "${name}"` : ""} ${certain ? "would" : "may"} hang: one branch ` +
        "holds up the others while it waits to play. Put a queue at the start of each branch.",
    );
  });
}
