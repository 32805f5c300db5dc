/**
 * Splits each port that leads to several elements.
 * @module
 */
import { element } from "../../launch/items.ts";
import type { Port } from "../ports.ts";
import { beside, join } from "../ports.ts";
import type { ElementGraph } from "./build.ts";

/** The graph with a tee at each such port, and a queue at the head of each of its branches. */
export function addTees(graph: ElementGraph, name: (stem: string) => string): ElementGraph {
  const elements = new Map(graph.elements);
  const uses = Map.groupBy(graph.links, ({ from }) => from);
  const added: ElementGraph["links"][number][] = [];
  const queues = new Map<object, Port>();
  for (const [from, links] of [...uses].filter(([, { length }]) => length > 1)) {
    const tee = join(element("tee", { name: name("tee") }));
    elements.set(tee.vertex, elements.get(from.vertex)!);
    added.push({ from, to: tee.vertex });
    links.toSorted((a, b) => elements.get(a.to)!.id - elements.get(b.to)!.id).forEach(
      (link, index) => {
        const queue = join(element("queue"));
        elements.set(queue.vertex, {
          ...elements.get(link.to)!,
          scope: elements.get(from.vertex)!.scope,
        });
        added.push({ from: index === 0 ? tee : beside(tee), to: queue.vertex });
        queues.set(link, queue);
      },
    );
  }
  const links = graph.links.map((link) => ({ ...link, from: queues.get(link) ?? link.from }));
  return { elements, links: [...added, ...links] };
}
