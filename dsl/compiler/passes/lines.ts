/**
 * Writes a graph of elements as lines of launch syntax.
 * @module
 */
import { element, ref } from "../../launch/items.ts";
import type { Item, Line } from "../../launch/syntax.ts";
import type { Port, Vertex } from "../ports.ts";
import type { ElementGraph } from "./build.ts";

type Edge = ElementGraph["links"][number];

/** Launch syntax, with what cannot be read from it. */
export interface Written {
  readonly lines: readonly Line[];
  /** The node that each item was made for. */
  readonly origins: ReadonlyMap<Item, object>;
  /** The lines that an element runs inside itself. */
  readonly inner: ReadonlyMap<Item, readonly Line[]>;
  /** The same for one that runs several parts in turn. */
  readonly parts: ReadonlyMap<Item, readonly (readonly Line[])[]>;
}

/** Where lines stand: at the top, in the stage with this `id`, or in the part with these ends. */
type Scope = number | readonly Port[] | undefined;

/** The scope of each element. */
function scopesOf({ elements, links }: ElementGraph): Map<Vertex, Scope> {
  const scopes = new Map<Vertex, Scope>([...elements].map(([it, { scope }]) => [it, scope]));
  const outwards = Map.groupBy(links, ({ from }) => from.vertex);
  const inwards = Map.groupBy(links, ({ to }) => to);
  for (const ends of elements.keys().flatMap(({ parts }) => parts?.ends ?? [])) {
    const linked = new Set(ends.map(({ vertex }) => vertex));
    for (const vertex of linked) {
      scopes.set(vertex, ends);
      for (const { to } of outwards.get(vertex) ?? []) linked.add(to);
      for (const { from } of inwards.get(vertex) ?? []) linked.add(from.vertex);
    }
  }
  return scopes;
}

function refTo({ item }: Vertex, pad?: string): Item {
  return ref("properties" in item ? String(item.properties.name) : "", pad);
}

/** The items that name the pads of a link, after an element, and before one. */
function padsOf({ from, pad, byName }: Edge, last: Item): Item[] {
  const [out, into] = [from.byName ? undefined : from.pad, byName ? undefined : pad];
  const hasOwn = out || (into && (last.kind === "element" || last.kind === "bin"));
  return [...hasOwn ? [ref(undefined, out)] : [], ...into ? [ref(undefined, into)] : []];
}

/** The lines in the order of their calls, and then so that an element's inputs are linked in turn. */
export function writeLines(graph: ElementGraph): Written {
  const { elements, links } = graph;
  const [scopeOf, parts] = [scopesOf(graph), new Map<Item, Line[][]>()];
  const [origins, inner] = [new Map<Item, object>(), new Map<Item, readonly Line[]>()];
  const next = new Map(links.filter(({ from }) => !from.byName).map((it) => [it.from.vertex, it]));
  const continued = new Set(links.filter(({ byName }) => !byName).map(({ to }) => to));
  const starts = [
    ...[...elements.keys()].filter((to) => !continued.has(to)).map((to) => ({
      to,
      edge: undefined,
    })),
    ...links.filter(({ from }) => from.byName).map((edge) => ({ to: edge.to, edge })),
  ].map((start) => ({ ...start, ...elements.get(start.to)! })).sort((a, b) => a.id - b.id);
  const scopes = Map.groupBy(starts, ({ to }) => scopeOf.get(to));
  const scopedLinks = Map.groupBy(links, ({ to }) => scopeOf.get(to));
  const lineOf = new Map<Edge, Line>();

  function itemOf(vertex: Vertex): Item {
    const { id, origin } = elements.get(vertex)!;
    let { item } = vertex;
    if (vertex.inside || vertex.parts) {
      const [held, apart] = [vertex.inside && linesIn(id), vertex.parts?.ends.map(linesIn)];
      item = held ? vertex.inside!.fill(held, apart) : vertex.parts!.fill!(apart!);
      inner.set(item, held ?? []);
      parts.set(item, apart ?? []);
    } else if (item.kind === "caps" && next.get(vertex)?.pad && !next.get(vertex)?.byName) {
      // Bare caps leave no room in their link for the name of a pad.
      item = element("capsfilter", { caps: item.caps });
    }
    origins.set(item, vertex.origin ?? origin);
    return item;
  }

  function lineFrom({ to, edge }: typeof starts[number]): Line {
    const line = [edge ? refTo(edge.from.vertex, edge.from.pad) : itemOf(to)];
    for (edge ??= next.get(to); edge; edge = edge.byName ? undefined : next.get(edge.to)) {
      line.push(
        ...padsOf(edge, line.at(-1)!),
        edge.byName ? refTo(edge.to, edge.pad) : itemOf(edge.to),
      );
      lineOf.set(edge, line);
    }
    return line;
  }

  function linesIn(scope?: Scope): Line[] {
    const lines = scopes.get(scope)?.map(lineFrom) ?? [];
    // A muxer numbers its tracks, and `concat` plays its parts, in the order of their links.
    scopedLinks.get(scope)?.forEach((edge, index, links) => {
      if (links[index - 1]?.to !== edge.to) return;
      const [first, second] = [links[index - 1], edge].map((it) => lines.indexOf(lineOf.get(it)!));
      if (second < first) lines.splice(first, 0, ...lines.splice(second, 1));
    });
    return lines;
  }

  return { lines: linesIn(), origins, inner, parts };
}
