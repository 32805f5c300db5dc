/**
 * Writes a graph as the data of a pipeline file.
 * @module
 */
import type { EndNode, Graph, InputNode, SourceNode, StepNode, Tail } from "../calls/graph.ts";
import { literalKey } from "../values/names.ts";

/**
 * Plain data.
 * @ignore
 */
export type Json = string | number | boolean | null | Json[] | { [key: string]: Json };

type JsonObject = { [key: string]: Json };

/** The version of the pipeline file format that this release writes. */
export const FORMAT_VERSION = 1;

/** Copies data, with `${` escaped so that a file does not read it as a variable. */
function copy(value: unknown): Json {
  if (typeof value === "string") return value.replaceAll("${", () => "$${");
  if (Array.isArray(value)) return value.map(copy);
  if (typeof value !== "object" || value === null) return value as Json;
  return Object.fromEntries(Object.entries(value).map(([key, inner]) => [key, copy(inner)]));
}

/** A key that names a call would be read as that call, unless it has a dot. */
function propertiesJson(properties: object): Json {
  return Object.fromEntries(
    Object.entries(properties).map(([name, value]) => [
      name === "element" || name === "bin" ? `.${name}` : literalKey(name),
      copy(value),
    ]),
  );
}

function nodeJson(node: SourceNode | StepNode | EndNode): JsonObject {
  switch (node.kind) {
    case "frames":
      throw new TypeError(
        "A pipeline with src.frames() holds code, so it cannot be written as data",
      );
    case "branch":
      return tailJson(node);
    case "merge":
      return { merge: node.argument.map(chainJson), into: nodeJson(node.options.into) };
    case "tee":
      return { tee: node.argument.map(nodeJson) };
  }
  const argument = node.kind === "bin"
    ? node.argument.map(chainJson)
    : node.kind === "fallback"
    ? (node.argument.steps.length ? chainJson(node.argument) : nodeJson(node.argument.from))
    : copy(node.argument);
  const holdsProperties = node.kind === "element" || node.kind === "bin";
  return {
    [node.kind]: argument,
    ...(holdsProperties ? propertiesJson : copy)(node.options) as JsonObject,
  };
}

function tailJson({ steps, to = [] }: Pick<Tail, "steps"> & Partial<Tail>): JsonObject {
  return {
    ...(steps.length > 0 && { steps: steps.map(nodeJson) }),
    ...(to.length > 0 && { to: to.length === 1 ? nodeJson(to[0]) : to.map(nodeJson) }),
  };
}

function chainJson(chain: InputNode & Partial<Tail>): JsonObject {
  return {
    from: nodeJson(chain.from),
    ...tailJson(chain),
    ...(chain.pad && { pad: propertiesJson(chain.pad) }),
  };
}

/** The pipeline file that loads as this graph. */
export function graphJson(graph: Graph): JsonObject {
  const body = graph.length === 1 ? chainJson(graph[0]) : { chains: graph.map(chainJson) };
  return { version: FORMAT_VERSION, ...body };
}
