/**
 * Takes the parts of sequences out of a plan, so that they are checked one at a time, as they run.
 * @module
 */
import type { Plan, PlannedElement } from "../plan.ts";

/** A plan of those elements alone, by their indexes, with the links between them. */
function only(plan: Plan, indexes: readonly number[], launch: string): Plan {
  const places = new Map(indexes.map((index, place) => [index, place]));
  return {
    ...plan,
    launch,
    elements: indexes.map((index) => {
      const element = plan.elements[index];
      return { ...element, parent: places.get(element.parent ?? -1) };
    }),
    links: plan.links.filter(({ to }) => places.has(to.element)).map(({ from, to }) => ({
      from: { ...from, element: places.get(from.element) ?? -1 },
      to: { ...to, element: places.get(to.element)! },
    })),
  };
}

/** Parts that differ only in their names and files pass or fail together. */
function likeness(elements: readonly PlannedElement[]): string {
  return JSON.stringify(
    elements.map(({ make, properties: { name: _, location: __, ...rest } }) => [make, rest]),
  );
}

/** The plan less its parts, and a plan for each part that is unlike those before it. */
export function splitParts(plan: Plan): { outer: Plan; parts: Plan[] } {
  const { elements } = plan;
  const groups = Map.groupBy(elements.keys(), (index) => elements[index].part);
  const outer = only(plan, groups.get(undefined) ?? [], plan.launch);
  const unlike = new Map<string, Plan>();
  for (const [part, indexes] of groups) {
    if (!part) continue;
    const key = likeness(indexes.map((index) => elements[index]));
    unlike.getOrInsertComputed(key, () => only(plan, indexes, part.launch));
  }
  return { outer, parts: [...unlike.values()] };
}
