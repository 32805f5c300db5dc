/**
 * Finds an element that exists only while its part of a sequence plays.
 * @module
 */
import type { Element } from "../../ffi/mod.ts";
import type { Plan, PlannedElement } from "../plan.ts";
import { delay } from "./delay.ts";
import type { NamedElements } from "./named_elements.ts";

const POLL_INTERVAL = 10;

function findNow(plan: Plan, element: PlannedElement, named: NamedElements): Element | undefined {
  const name = String(element.properties.name);
  if (!element.part) return named.find(name);
  let holder = element;
  while (holder.part === element.part) holder = plan.elements[holder.parent!];
  using sequence = findNow(plan, holder, named);
  using part = sequence?.element("part");
  return part?.element(name);
}

/** The element of this name, once it is playing, or nothing if the run has ended by then. */
export async function whenPlaying(
  plan: Plan,
  name: string,
  named: NamedElements,
  ending: AbortSignal,
): Promise<Element | undefined> {
  const planned = plan.elements.find(({ properties }) => properties.name === name)!;
  for (; !ending.aborted; await delay(POLL_INTERVAL, ending)) {
    const found = findNow(plan, planned, named);
    if (found) return found;
  }
}
