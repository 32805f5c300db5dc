/**
 * What a session needs to know of a plan's sinks.
 * @module
 */
import type { Plan } from "../plan.ts";

const LIVE_SINKS = ["hlswindowsink", "rtspserversink", "retrysink"];

function has({ elements }: Plan, factories: readonly string[]): boolean {
  return elements.some(({ make }) => "factory" in make && factories.includes(make.factory));
}

/** Whether one stream goes to several sinks, so that one of them can hold up the others. */
export function hasBranches(plan: Plan): boolean {
  return has(plan, ["tee"]);
}

/** Whether the pipeline can be playing before each of its sinks has data. */
export function skipsPreroll(plan: Plan): boolean {
  return hasBranches(plan) || plan.elements.some(({ properties }) => properties.async === false);
}

/** Whether a sink has viewers or segments, which need time to run on evenly. */
export function hasLiveSink(plan: Plan): boolean {
  return has(plan, LIVE_SINKS);
}
