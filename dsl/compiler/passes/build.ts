/**
 * Has each call make its elements, and gathers those that lead somewhere into one graph.
 * @module
 */
import type { Host } from "../../../runtime/plan.ts";
import type { Node } from "../../calls/graph.ts";
import { element } from "../../launch/items.ts";
import { consumersIn, type Flow, nameOf, type Stage, type Tracked } from "../flow.ts";
import type { Notes, Ports, Site } from "../model.ts";
import { type Link, type Port, through, type Vertex } from "../ports.ts";
import { leadOf, soundBeside } from "../tracks.ts";
import { settingOf } from "./tracks.ts";

/** Elements, each with the stage that it belongs to, and the links between them. */
export interface ElementGraph {
  readonly elements: ReadonlyMap<Vertex, Pick<Stage, "id" | "scope" | "origin">>;
  readonly links: readonly (Link & { readonly to: Vertex })[];
}

/** Gives a function that makes element names that none of the flow's stages has. */
export function namer(flow: Flow): (stem: string) => string {
  const names = new Set(flow.map(nameOf));
  const counts = new Map<string, number>();
  return (stem) => {
    let [name, count] = [stem, counts.get(stem) ?? 1];
    while (names.has(name)) name = `${stem}_${++count}`;
    counts.set(stem, count);
    names.add(name);
    return name;
  };
}

type Shared = Pick<Site<Node>, "host" | "alone" | "notes" | "name">;

function buildStage(stage: Stage<Tracked>, fromEach: readonly Ports[], shared: Shared): Ports {
  const { host, notes } = shared;
  const site: Site<Node> = {
    ...settingOf(stage, host),
    ...shared,
    output: stage.clip,
    from: fromEach[0] ?? {},
    fromEach,
    refuse: (message, key, origin = stage.origin) => notes.problems.push({ message, key, origin }),
    warn: (message) => notes.warnings.push({ message, origin: stage.origin }),
    reads(element, path, origin = stage.origin) {
      // A feed's own file need not be there yet.
      const mayLack = stage.needs.restarts && stage.role === "source" && origin === stage.origin;
      if (!mayLack) notes.inputs.push({ path, element, origin });
      return path;
    },
    writes(element, path, mode) {
      notes.outputs.push({ path, element, mode, origin: stage.origin });
      return host.output(path, mode);
    },
  };
  const built = stage.call.build(site);
  if (!Array.isArray(built)) return built;
  return {
    audio: soundBeside(stage.clip) && site.from.audio,
    [leadOf(stage.clip).kind]: through(site.from[leadOf(site.input).kind], ...built),
  };
}

function before({ inputs, inside, parts }: Vertex): Port[] {
  return [...inputs.map(({ from }) => from), ...inside?.ends ?? [], ...parts?.ends.flat() ?? []];
}

/** The elements of a flow, and what their calls declare for the plan. */
export function buildElements(
  flow: Flow<Tracked>,
  host: Host,
  name: (stem: string) => string,
): { graph: ElementGraph; notes: Notes; alone: boolean } {
  const notes = {
    inputs: [],
    outputs: [],
    problems: [],
    warnings: [],
    plainText: [],
    spared: [],
    supplies: [],
    tallies: [],
  };
  const alone = [...consumersIn(flow).values()].filter(({ length }) => length === 0).length < 2;
  const linked = new Set(flow.flatMap(({ inputs }) => inputs));
  const [ports, made] = [new Map<Stage, Ports>(), new Map<Vertex, Stage>()];
  const [used, kept] = [new Set<Port>(), new Set<Vertex>()];

  function adopt({ vertex }: Port, stage: Stage): void {
    if (made.has(vertex)) return;
    for (const { from } of vertex.inputs) adopt(from, stage);
    for (const end of vertex.inside?.ends ?? []) adopt(end, { ...stage, scope: stage.id });
    for (const end of vertex.parts?.ends.flat() ?? []) adopt(end, stage);
    made.set(vertex, stage);
  }
  function end(port: Port, stage: Stage): void {
    adopt(port, stage);
    const found = new Set([port.vertex]);
    for (const vertex of found) {
      if (kept.has(vertex)) continue;
      kept.add(vertex);
      for (const input of before(vertex)) {
        used.add(input);
        found.add(input.vertex);
      }
    }
  }

  for (const stage of flow) {
    const fromEach = stage.inputs.map((input) => ports.get(input)!);
    const own = buildStage(stage, fromEach, { host, alone, notes, name });
    ports.set(stage, own);
    for (const port of [own.video, own.data, own.audio]) if (port) adopt(port, stage);
    const open = linked.has(stage) ? undefined : own[leadOf(stage.clip).kind];
    for (const port of [open, ...own.ends ?? []]) if (port) end(port, stage);
  }
  // Backwards, since what is kept for a later call may take the output of an earlier one.
  for (const [stage, { mustFlow = [] }] of [...ports].reverse()) {
    for (const port of [mustFlow].flat()) {
      if (!used.has(port)) end(through(port, element("fakesink", { async: false })), stage);
    }
  }
  const elements = new Map([...made].filter(([vertex]) => kept.has(vertex)));
  const links = [...elements.keys()].flatMap((to) => to.inputs.map((link) => ({ ...link, to })));
  return { graph: { elements, links }, notes, alone };
}
