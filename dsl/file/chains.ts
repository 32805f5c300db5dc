/**
 * Reads chains, and the nodes that hold other nodes, into a graph.
 * @module
 */
import { suggestion } from "../../runtime/diagnostics/suggest.ts";
import { call, type ChainNode, type EndNode, type Graph, type InputNode } from "../calls/graph.ts";
import type { Nested, Node, Role } from "../calls/graph.ts";
import { CALLS } from "../calls/table.ts";
import { factory } from "../values/element_schemas.ts";
import { identify, NO_OPTIONS, readCall, type Reading, readProperties } from "./nodes.ts";
import type { Written } from "./nodes.ts";
import { placed } from "./places.ts";
import { isNothing, type Table, type Tree, without } from "./tree.ts";
import { readOptions, readValue } from "./values.ts";
import { quoted } from "./wording.ts";

/** Takes the place of a node with a mistake, so that the rest can still be checked. */
const STAND_IN = call("element", "identity");

/** A list may be written as its only item, or as nothing. */
function itemsOf(tree: Tree | undefined): readonly Tree[] {
  if (tree === undefined || isNothing(tree)) return [];
  return tree.type === "list" ? tree.items : [tree];
}

function someItems({ source }: Reading, at: number, key: string, tree: Tree): readonly Tree[] {
  const items = itemsOf(tree);
  if (items.length === 0) source.report(at, `"${key}" must not be empty.`);
  return items;
}

/** Whether this is a part of a chain, with one of these keys, and not a single node. */
function isChain(tree: Tree, ...keys: string[]): tree is Table {
  return tree.type === "table" && keys.some((key) => tree.entries.has(key)) &&
    !tree.entries.has("element") && !tree.entries.has("bin");
}

/** Reports any key that is not `known`, and says whether there was none. */
function checkKeys({ source }: Reading, table: Table, known: readonly string[]): boolean {
  const unknown = [...table.entries].filter(([key]) => !known.includes(key));
  for (const [key, { at }] of unknown) {
    const cure = /^[^\S ]/.test(key)
      ? " It starts with a no-break space: indent with plain spaces."
      : suggestion(key, known);
    source.report(at, `${quoted(key)} is not a key here; the keys are ${known.join(", ")}.${cure}`);
  }
  return unknown.length === 0;
}

function readMerge(reading: Reading, { kind, at, argument, rest }: Written): Node | undefined {
  const inputs = someItems(reading, at, kind, argument).map((input) =>
    readInput(reading, input, ["from", "steps", "pad"])
  );
  const keysAreRight = checkKeys(reading, rest, ["into"]);
  const target = rest.entries.get("into")?.value;
  let into: Node | undefined;
  if (target?.type === "leaf") {
    const written = {
      kind: "element",
      at,
      argument: target,
      rest: { ...rest, entries: new Map() },
    };
    into = readCall(reading, written, CALLS.step.element);
  } else if (target?.type === "table" && target.entries.has("element")) {
    into = readNode(reading, target, "step");
  } else if (target || keysAreRight) {
    reading.source.report(
      target?.at ?? at,
      '"merge" needs an element to lead into, as in "into: { element: compositor }".',
    );
  }
  return inputs.length > 0 ? placed(call(kind, inputs, { into: into ?? STAND_IN }), at) : undefined;
}

function readInputs(reading: Reading, written: Written, role: Role): Node | undefined {
  const { kind, at, argument, rest } = written;
  const chains = someItems(reading, at, kind, argument)
    .map((chain) => readInput(reading, chain, ["from", "steps"]));
  const options = readOptions(reading.source, rest, CALLS[role][kind].options!, kind);
  return chains.length > 0 && options ? placed(call(kind, chains, options), at, rest) : undefined;
}

type NestingReader = (reading: Reading, written: Written, role: Role) => Node | undefined;

const NESTING: Readonly<Record<keyof Nested, NestingReader>> = {
  inputs: readMerge,
  parts: readInputs,
  standIn: readInputs,
  ends(reading, { kind, at, argument, rest }) {
    readOptions(reading.source, rest, NO_OPTIONS, kind);
    return placed(call(kind, readEnds(reading, someItems(reading, at, kind, argument))), at);
  },
  chains(reading, { kind, at, argument, rest }) {
    const { source } = reading;
    const chains = someItems(reading, at, kind, argument).map((chain) => readChain(reading, chain));
    const type = rest.entries.get("type")?.value;
    const isTyped = !type || readValue(source, type, factory, "type") !== undefined;
    const properties = readProperties(source, isTyped ? rest : without(rest, ["type"]));
    return chains.length > 0 ? placed(call(kind, chains, properties), at, rest) : undefined;
  },
};

/** A reference to an element starts or ends a chain, and a bare pad stands inside one. */
function explainMisplaced({ kind, argument }: Node, role: Role): string | undefined {
  if (kind !== "ref" && kind !== "handler") return undefined;
  const isPad = kind === "ref" && String(argument).startsWith(".");
  if (isPad === (role === "step")) return undefined;
  return isPad
    ? 'This "ref" needs the name of an element before its dot, as in "mux.video_0".'
    : `A "${kind}" starts or ends a chain. Put it under "from" or "to".`;
}

function readNode(reading: Reading, tree: Tree, role: Role): Node {
  const written = identify(reading.source, tree, role);
  if (!written) return STAND_IN;
  const schema = CALLS[role][written.kind];
  const node = schema.nests
    ? NESTING[schema.nests](reading, written, role)
    : readCall(reading, written, schema);
  const misplaced = node && explainMisplaced(node, role);
  if (misplaced) reading.source.report(written.at, misplaced);
  return (!misplaced && node) || STAND_IN;
}

function readSteps(reading: Reading, table: Table, inBranch = false): readonly Node[] {
  const steps = itemsOf(table.entries.get("steps")?.value).map((tree) => {
    const step = readNode(reading, tree, "step");
    if (!inBranch || CALLS.step[step.kind].nests !== "standIn") return step;
    reading.source.report(
      tree.at,
      "A fallback cannot stand in a branch, as it restarts the source. Put it before the split.",
    );
    return STAND_IN;
  });
  return Object.freeze(steps);
}

function readEnds(reading: Reading, ends: readonly Tree[]): readonly EndNode[] {
  return Object.freeze(ends.map((tree): EndNode => {
    if (!isChain(tree, "steps", "to")) return readNode(reading, tree, "sink");
    const to = itemsOf(tree.entries.get("to")?.value);
    if (checkKeys(reading, tree, ["steps", "to"]) && to.length === 0) {
      reading.source.report(tree.at, 'This branch needs a "to".');
    }
    const steps = readSteps(reading, tree, true);
    return Object.freeze({ steps, to: readEnds(reading, to) });
  }));
}

function readStart(reading: Reading, table: Table, keys: readonly string[]): InputNode {
  const from = table.entries.get("from")?.value;
  if (checkKeys(reading, table, keys) && !from) {
    reading.source.report(table.at, 'A chain needs a "from": its source.');
  }
  return {
    from: from ? readNode(reading, from, "source") : STAND_IN,
    steps: readSteps(reading, table),
  };
}

/** A chain that leads into something else. With no steps, it may be written as its source. */
function readInput(reading: Reading, tree: Tree, keys: readonly string[]): InputNode {
  if (!isChain(tree, "from", "steps")) {
    return { from: readNode(reading, tree, "source"), steps: [] };
  }
  const chain = readStart(reading, tree, keys);
  const pad = keys.includes("pad") ? tree.entries.get("pad")?.value : undefined;
  if (pad?.type === "table") return { ...chain, pad: readProperties(reading.source, pad) };
  if (pad) reading.source.report(pad.at, '"pad" must hold properties, as in "pad: { xpos: 10 }".');
  return chain;
}

function readChain(reading: Reading, tree: Tree, others: readonly string[] = []): ChainNode {
  if (tree.type !== "table") {
    reading.source.report(tree.at, 'A chain is expected here, with "from", "steps" and "to".');
    return { from: STAND_IN, steps: [], to: [] };
  }
  const start = readStart(reading, tree, ["from", "steps", "to", ...others]);
  const to = tree.entries.get("to");
  const ends = to ? someItems(reading, to.at, "to", to.value) : [];
  return { ...start, to: readEnds(reading, ends) };
}

/** Reads a whole file, less `version` and `vars`. With mistakes, the graph has stand-ins. */
export function readGraph(reading: Reading, root: Table): Graph {
  const chains = root.entries.get("chains");
  if (chains) {
    checkKeys(reading, root, ["chains", "version", "vars"]);
    return someItems(reading, chains.at, "chains", chains.value)
      .map((chain) => readChain(reading, chain));
  }
  const chain = readChain(reading, root, ["chains", "version", "vars"]);
  // An element such as playbin is a whole pipeline; what our own calls give must go somewhere.
  const { kind } = chain.steps.at(-1) ?? chain.from;
  const isOpen = !["element", "bin", "ref", "handler", "merge"].includes(kind);
  const isWhole = root.entries.keys().every((key) => key === "from" || key === "steps");
  if (isOpen && isWhole) {
    reading.source.report(root.at, 'The pipeline needs a "to", as in "to: display".');
  }
  return [chain];
}
