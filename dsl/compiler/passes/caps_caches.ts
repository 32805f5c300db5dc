/**
 * Keeps the time that GStreamer takes to link and to start a chain in proportion to its length.
 * @module
 */
import type { Host } from "../../../runtime/plan.ts";
import { element } from "../../launch/items.ts";
import { has } from "../pads.ts";
import { join, type Vertex } from "../ports.ts";
import type { ElementGraph } from "./build.ts";

/** Fewer converters in a row than this take no time worth saving. */
const LONG = 12;
/** The converters from one cache to the next. */
const STRETCH = 2;

/** One that a call has added, and so takes raw video. Plain elements stay as they were written. */
function isOwnConverter({ item }: Vertex, origin: object): boolean {
  return item.kind === "element" && ["videoconvert", "videoscale"].includes(item.factory) &&
    !("kind" in origin && origin.kind === "element");
}

/** The graph with a `capscache` before every few converters, if it has a long row of them. */
export function addCapsCaches(graph: ElementGraph, host: Host): ElementGraph {
  const depths = new Map<Vertex, number>();
  const due = new Set<Vertex>();
  for (const [vertex, { origin }] of graph.elements) {
    const before = Math.max(0, ...vertex.inputs.map(({ from }) => depths.get(from.vertex) ?? 0));
    const depth = isOwnConverter(vertex, origin) ? before + 1 : before;
    depths.set(vertex, depth);
    if (depth > before && depth % STRETCH === 0) due.add(vertex);
  }
  if (!depths.values().some((depth) => depth >= LONG) || !has(host, "capscache")) return graph;
  const elements = new Map(graph.elements);
  const links = graph.links.flatMap((link) => {
    if (!due.has(link.to)) return link;
    const cache = join(element("capscache"));
    elements.set(cache.vertex, elements.get(link.to)!);
    return [{ from: link.from, to: cache.vertex }, { ...link, from: cache }];
  });
  return { elements, links };
}
