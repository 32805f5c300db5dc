/**
 * Walks the graph: chains, tees, merges and bins. What each single node becomes is in the files
 * beside this one.
 * @module
 */
import type { ElementNode, EndNode, Graph, NodeOf, OpenChainNode } from "../calls/graph.ts";
import type { SourceNode, StepNode } from "../calls/graph.ts";
import { printLaunch } from "../launch/print.ts";
import type { Item, Line } from "../launch/syntax.ts";
import { toSettings } from "../values/properties.ts";
import type { Context } from "./context.ts";
import { type Demand, demandBefore, demandOfEnds } from "./demand.ts";
import { lowerFallback } from "./fallback.ts";
import { element, ref } from "./items.ts";
import { afterElement } from "./known.ts";
import { withoutQuirks } from "./quirks.ts";
import { lowerSink } from "./sinks.ts";
import { lowerSource } from "./sources.ts";
import { foldResize } from "./stills.ts";
import { lowerStep } from "./steps.ts";
import type { Lowered, LoweredSink, Stream } from "./stream.ts";

function isElementNode(node: SourceNode | StepNode | EndNode): node is ElementNode {
  return ["element", "bin", "ref", "handler"].includes(node.kind);
}

function lowerElement(context: Context, node: ElementNode, before: Stream): Lowered {
  const stream = { live: before.live, sound: before.sound };
  switch (node.kind) {
    case "element":
      return {
        items: [
          element(
            node.argument,
            withoutQuirks(context, node.argument, toSettings(node.options)),
          ),
        ],
        stream: afterElement(before, node.argument, node.options),
      };
    case "bin": {
      const { type = "bin", ...properties } = toSettings(node.options);
      const chains = lowerGraph(context, node.argument);
      return { items: [{ kind: "bin", type: String(type), properties, chains }], stream };
    }
    case "ref": {
      const [name, pads] = node.argument.split(".");
      const item: Item = { kind: "ref", ...(name && { name }), pads: pads ? pads.split(",") : [] };
      return { items: [item], stream };
    }
    case "handler":
      return { items: [{ kind: "handler", uri: node.argument }], stream };
  }
}

function lowerMerge(context: Context, node: NodeOf<SourceNode, "merge">, demand: Demand): Lowered {
  const { argument: factory, options } = node.options.into;
  const name = String(options.name ?? context.name(factory));
  const properties = { name, ...toSettings(options) };
  // A pad must have a name for its properties to be set, and then so must the others.
  const named = node.argument.some(({ pad = {} }) =>
    Object.keys(pad).some((key) => key !== "name")
  );
  const streams: Stream[] = [];
  node.argument.forEach((input, index) => {
    const { name: pad = named ? `sink_${index}` : null, ...own } = toSettings(input.pad ?? {});
    for (const key in own) Object.assign(properties, { [`${pad}::${key}`]: own[key] });
    context.line(() => {
      const { items, stream } = lowerOpen(context, input, { live: demand.live });
      streams.push(stream);
      return [...items, element("queue"), ref(name, pad?.toString())];
    });
  });
  const merged: Stream = {
    media: streams.every(({ media }) => media === streams[0].media) ? streams[0].media : undefined,
    live: streams.some(({ live }) => live),
    endless: streams.some(({ endless }) => endless),
    sound: streams.find(({ sound }) => sound)?.sound,
  };
  return {
    items: context.own(node.options.into, [element(factory, properties)]),
    stream: afterElement(merged, factory, options),
  };
}

/** Leads to each of `ends` from a new tee, which it gives back. */
function branchOut(context: Context, ends: readonly (() => readonly Item[])[]): Item {
  const name = context.name("tee");
  for (const end of ends) context.line(() => [ref(name), element("queue"), ...end()]);
  return element("tee", { name });
}

function fanOut(context: Context, ends: readonly (() => readonly Item[])[]): readonly Item[] {
  return ends.length > 1 ? [branchOut(context, ends)] : ends[0]?.() ?? [];
}

function lowerEnd(context: Context, end: EndNode, stream: Stream, alone: boolean): LoweredSink {
  if (end.kind === "branch") {
    const after = lowerSteps(context, end.steps, { items: [], stream });
    const only = alone && !end.steps.some(({ kind }) => kind === "tee");
    return {
      items: [...after.items, ...fanOut(context, lowerEnds(context, end.to, after.stream, only))],
    };
  }
  const sink: LoweredSink = isElementNode(end)
    ? lowerElement(context, end, stream)
    : lowerSink(context, end, stream, alone);
  context.own(end, [...sink.encode ?? [], ...sink.items]);
  return sink;
}

/** One continuation for each end, or for each group of ends that share an encoder. */
function lowerEnds(context: Context, ends: readonly EndNode[], stream: Stream, alone: boolean) {
  if (stream.duration) {
    context.notes.duration = Math.max(context.notes.duration ?? 0, stream.duration);
  }
  const sinks = ends.map((end) => lowerEnd(context, end, stream, alone && ends.length === 1));
  const groups = Map.groupBy(
    sinks,
    (sink) => sink.encode?.length ? printLaunch([sink.encode]) : sink,
  );
  return [...groups.values()].map((group) => (): readonly Item[] => [
    ...group[0].encode ?? [],
    ...fanOut(context, group.map((sink) => () => sink.items)),
  ]);
}

function lowerSteps(context: Context, steps: readonly StepNode[], start: Lowered): Lowered {
  const items = [...start.items];
  let { stream } = start;
  for (const step of steps) {
    if (step.kind === "fallback") throw new TypeError("A fallback cannot stand in a branch");
    if (step.kind === "tee") {
      items.push(
        branchOut(context, lowerEnds(context, step.argument, stream, false)),
        element("queue"),
      );
      continue;
    }
    const next = isElementNode(step)
      ? lowerElement(context, step, stream)
      : lowerStep(context, step, stream);
    items.push(...context.own(step, next.items));
    stream = next.stream;
  }
  return { items, stream };
}

/** Lowers a source and its steps, for an end that wants `after`. */
export function lowerOpen(context: Context, chain: OpenChainNode, after: Demand): Lowered {
  // All that comes before the last fallback is its feed, and runs inside it.
  const split = chain.steps.findLastIndex(({ kind }) => kind === "fallback");
  const fallback = chain.steps[split];
  const { from, steps } = fallback
    ? { ...chain, steps: chain.steps.slice(split + 1) }
    : foldResize(chain);
  const demand = demandBefore(steps, after);
  const start = fallback?.kind === "fallback"
    ? lowerFallback(context, fallback, { from, steps: chain.steps.slice(0, split) }, demand)
    : isElementNode(from)
    ? lowerElement(context, from, {})
    : from.kind === "merge"
    ? lowerMerge(context, from, demand)
    : lowerSource(context, from, demand, chain.from);
  context.own(fallback ?? chain.from, start.items);
  return lowerSteps(context, steps, start);
}

/** The lines of a pipeline or a bin. */
export function lowerGraph(context: Context, graph: Graph): Line[] {
  return context.scope(() => {
    for (const chain of graph) {
      context.line(() => {
        const { items, stream } = lowerOpen(context, chain, demandOfEnds(chain.to));
        const alone = graph.length === 1 && !chain.steps.some(({ kind }) => kind === "tee");
        return [...items, ...fanOut(context, lowerEnds(context, chain.to, stream, alone))];
      });
    }
  });
}
