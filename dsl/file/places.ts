/**
 * Remembers where in a file each node of a graph was written, to trace later errors back.
 * @module
 */
import type { Problem } from "../../runtime/plan.ts";
import { compile } from "../compiler/compile.ts";
import type { Graph } from "../calls/graph.ts";
import { propertyName } from "../values/names.ts";
import { CheckError, exactMessage, PipelineError } from "../../runtime/diagnostics/errors.ts";
import type { Finding, Source } from "./source.ts";
import type { Table } from "./tree.ts";
import type { Given } from "./variables.ts";

/** Where a node's argument and its options stand. */
interface Place {
  readonly at: number;
  readonly options?: Table;
}

/** A graph, with the file that it came from. */
export interface Loaded {
  readonly graph: Graph;
  readonly source: Source;
  /** Where its paths start from, and what it was given. */
  readonly folder: string;
  readonly given: Given;
  /** The value of each variable that it declares or uses. */
  readonly variables: ReadonlyMap<string, string>;
}

const places = new WeakMap<object, Place>();

/** Records a node's place, and gives the node back. */
export function placed<Node extends object>(node: Node, at: number, options?: Table): Node {
  places.set(node, { at, options });
  return node;
}

/** Adds the place of the problem's option, or else of its node. */
export function trace(problem: Problem): Finding {
  const { at, options } = places.get(problem.origin ?? problem) ?? {};
  const entry = options?.entries.entries().find(([key]) =>
    key === problem.key || propertyName(key) === problem.key
  );
  return { ...problem, at: entry?.[1].at ?? at };
}

/** The node behind a running element, if its name leaves no doubt. */
function originOf(graph: Graph, name: string): object | undefined {
  const { elements } = compile(graph);
  const named = elements.filter(({ properties }) => properties.name === name);
  // GStreamer names an element after its factory, with a number.
  const stem = name.replace(/-?\d+$/, "");
  const alike = elements.filter(({ make, properties }) =>
    properties.name === undefined && "factory" in make && make.factory.replace(/\d+$/, "") === stem
  );
  const origins = new Set((named.length > 0 ? named : alike).map(({ origin }) => origin));
  return origins.size === 1 ? [...origins][0] : undefined;
}

/** The same error, with the places in the file that it concerns. */
export function locate(error: unknown, { graph, source }: Loaded): unknown {
  if (error instanceof CheckError) return new CheckError(source.place(error.problems.map(trace)));
  if (!(error instanceof PipelineError) || error.element === undefined) return error;
  const finding = trace({ message: exactMessage(error), origin: originOf(graph, error.element) });
  return new PipelineError(source.place([finding])[0].message, error);
}
