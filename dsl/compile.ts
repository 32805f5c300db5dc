/**
 * The compiler: a pure function from a graph, and what is known of a machine, to a plan.
 * @module
 */
import type { Host, Plan } from "../runtime/plan.ts";
import type { Graph } from "./graph.ts";
import { LaunchSyntaxError, parseLaunch } from "./launch/parse.ts";
import { printLaunch } from "./launch/print.ts";
import type { Line } from "./launch/syntax.ts";
import { lowerGraph } from "./lower/chain.ts";
import { Context } from "./lower/context.ts";
import { topology } from "./lower/topology.ts";

/** A machine of which nothing is known, which is what `String(pipeline)` is written for. */
export const ANY_HOST: Host = {
  choose: () => undefined,
  probe: () => undefined,
  output: (path) => path,
  scratch: () => undefined,
};

function syntaxFault(description: string): string | undefined {
  try {
    parseLaunch(description);
  } catch (error) {
    if (!(error instanceof LaunchSyntaxError)) throw error;
    // The cause quotes a cut piece of the text, in which a secret would not be recognised.
    return `it has a syntax error at character ${error.offset + 1}. ${error.cure}`;
  }
}

/** Compiles a graph. `lines` is the launch string before it is printed. */
export function compile(graph: Graph, host: Host = ANY_HOST): Plan & { lines: readonly Line[] } {
  const context = new Context(graph, host);
  const lines = lowerGraph(context, graph);
  return {
    lines,
    launch: printLaunch(lines),
    ...topology(context, lines),
    ...context.notes,
    syntaxFault,
  };
}
