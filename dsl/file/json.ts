/**
 * Writes a graph as the data of a pipeline file.
 * @module
 */
import type { EndNode, Graph, InputNode, Nested, Node, Role, Tail } from "../calls/graph.ts";
import { CALLS } from "../calls/table.ts";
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

const NESTING: { [Form in keyof Nested]: (nested: Nested[Form]) => Json } = {
  inputs: (chains) => chains.map(chainJson),
  parts: (chains) => chains.map(inputJson),
  standIn: (chains) => chains.length === 1 ? inputJson(chains[0]) : chains.map(inputJson),
  ends: (ends) => ends.map(endJson),
  chains: (chains) => chains.map(chainJson),
};

function nodeJson(role: Role, { kind, argument, options }: Node): JsonObject {
  const { nests, needsCode, hasProperties } = CALLS[role][kind];
  if (needsCode) {
    throw new TypeError(
      `A pipeline with src.${kind}() holds code, so it cannot be written as data`,
    );
  }
  if (argument instanceof Blob) {
    throw new TypeError(
      `The picture of "${kind}" is given as bytes, so the pipeline cannot be written as data. Save them to a file, and name that`,
    );
  }
  const { into } = options as { into: Node };
  return {
    [kind]: nests ? NESTING[nests](argument as never) : copy(argument),
    ...nests === "inputs"
      ? { into: nodeJson("step", into) }
      : (hasProperties ? propertiesJson : copy)(options) as JsonObject,
  };
}

function inputJson(chain: InputNode): JsonObject {
  return chain.steps.length > 0 ? chainJson(chain) : nodeJson("source", chain.from);
}

function endJson(end: EndNode): JsonObject {
  return "to" in end ? tailJson(end) : nodeJson("sink", end);
}

function tailJson({ steps, to = [] }: Pick<Tail, "steps"> & Partial<Tail>): JsonObject {
  return {
    ...(steps.length > 0 && { steps: steps.map((step) => nodeJson("step", step)) }),
    ...(to.length > 0 && { to: to.length === 1 ? endJson(to[0]) : to.map(endJson) }),
  };
}

function chainJson(chain: InputNode & Partial<Tail>): JsonObject {
  return {
    from: nodeJson("source", chain.from),
    ...tailJson(chain),
    ...(chain.pad && { pad: propertiesJson(chain.pad) }),
  };
}

/** The pipeline file that loads as this graph. */
export function graphJson(graph: Graph): JsonObject {
  const body = graph.length === 1 ? chainJson(graph[0]) : { chains: graph.map(chainJson) };
  return { version: FORMAT_VERSION, ...body };
}
