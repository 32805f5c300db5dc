/**
 * Lifts parsed launch syntax into the graph.
 * @module
 */
import { call, type ChainNode, type Graph, type Node } from "../calls/graph.ts";
import { withAutoNames } from "../launch/auto_names.ts";
import type { Item, Line } from "../launch/syntax.ts";

function toNode(item: Item): Node {
  switch (item.kind) {
    case "element":
      return call("element", item.factory, item.properties);
    case "caps":
      return call("caps", item.caps);
    case "ref":
      return call("ref", `${item.name ?? ""}.${item.pads.join(",")}`);
    case "bin":
      return call("bin", item.chains.map(toChain), {
        ...(item.type !== "bin" && { type: item.type }),
        ...item.properties,
      });
    case "handler":
      return call("handler", item.uri);
    case "linkAll":
      return call("linkAll", {});
  }
}

function toChain(line: Line): ChainNode {
  // The parser lets only elements, bins, references and URIs start or end a line.
  const [from, ...steps] = line.map(toNode);
  const to = steps.splice(-1);
  return { from, steps, to };
}

/** The graph that compiles back to these lines, with nothing added but names that they refer to. */
export function graphFromLines(lines: readonly Line[]): Graph {
  return withAutoNames(lines).map(toChain);
}
