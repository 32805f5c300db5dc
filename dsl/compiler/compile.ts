/**
 * The compiler: a pure function from a graph, and what is known of a machine, to a plan.
 * @module
 */
import { secretsOf } from "../../runtime/diagnostics/secrets.ts";
import type { Host, Plan } from "../../runtime/plan.ts";
import type { Graph } from "../calls/graph.ts";
import { syntaxFault } from "../launch/nested.ts";
import { printLaunch } from "../launch/print.ts";
import type { Line } from "../launch/syntax.ts";
import { lowerGraph } from "../lower/chain.ts";
import { Context } from "../lower/context.ts";
import { topology } from "../lower/topology.ts";

/** A machine of which nothing is known, which is what `String(pipeline)` is written for. */
export const ANY_HOST: Host = {
  choose: () => undefined,
  probe: () => undefined,
  output: (path) => path,
  scratch: () => undefined,
};

/** Compiles a graph. `lines` is the launch string before it is printed. */
export function compile(graph: Graph, host: Host = ANY_HOST): Plan & { lines: readonly Line[] } {
  const context = new Context(graph, host);
  const lines = lowerGraph(context, graph);
  const launch = printLaunch(lines);
  const { elements, links } = topology(context, lines);
  return {
    lines,
    launch,
    elements,
    links,
    secrets: elements.flatMap(({ make, properties }) =>
      secretsOf("uri" in make ? { properties: { uri: make.uri } } : { ...make, properties })
    ),
    ...context.notes,
    syntaxFault,
  };
}
