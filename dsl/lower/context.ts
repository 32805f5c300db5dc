/**
 * What lowering one graph to launch syntax keeps track of.
 * @module
 */
import type { Host, Plan, WriteMode } from "../../runtime/plan.ts";
import type { Graph } from "../calls/graph.ts";
import type { Item, Line } from "../launch/syntax.ts";

type Growing<T> = T extends readonly (infer Entry)[] ? Entry[] : T;
type Gathered = Omit<Plan, "launch" | "elements" | "links" | "secrets">;
type Notes = { -readonly [Key in keyof Gathered]: Growing<Gathered[Key]> };

function collectNames(value: unknown, names: Set<string>): Set<string> {
  if (typeof value !== "object" || value === null) return names;
  if ("kind" in value && value.kind === "frames") return names;
  if ("name" in value) names.add(String(value.name));
  for (const inner of Object.values(value)) collectNames(inner, names);
  return names;
}

/** The state of one compilation. */
export class Context {
  readonly host: Host;
  /** The parts of the plan that are gathered on the way. */
  readonly notes: Notes = { inputs: [], outputs: [], problems: [], plainText: [], supplies: [] };
  /** The graph node that each item was made for. */
  readonly origins: WeakMap<Item, object> = new WeakMap();
  /** The lines that an element runs inside itself, which are checked and drawn like a bin's. */
  readonly inner: WeakMap<Item, readonly Line[]> = new WeakMap();
  readonly #names: Set<string>;
  #lines: Item[][] = [];
  #later: (() => void)[] = [];

  constructor(graph: Graph, host: Host) {
    this.host = host;
    this.#names = collectNames(graph, new Set());
  }

  /** The 22 of GStreamer 1.22, or NaN where the version is not known. */
  get minorVersion(): number {
    return Number(this.host.version?.split(".")[1]);
  }

  /** An element name that nothing else in the pipeline has. */
  name(stem: string): string {
    let name = stem;
    for (let count = 2; this.#names.has(name); count++) name = `${stem}_${count}`;
    this.#names.add(name);
    return name;
  }

  /** Adds a line beside the current one. It stands before any that `build` adds itself. */
  line(build: () => readonly Item[]): void {
    const line: Item[] = [];
    this.#lines.push(line);
    line.push(...build());
  }

  /** Runs `finish` when the rest of this scope has been lowered. */
  later(finish: () => void): void {
    this.#later.push(finish);
  }

  /** The lines that `build` adds: those of a pipeline, a bin or a feed. */
  scope(build: () => void): Line[] {
    const [outerLines, outerLater] = [this.#lines, this.#later];
    [this.#lines, this.#later] = [[], []];
    build();
    for (const finish of this.#later) finish();
    const lines = this.#lines;
    [this.#lines, this.#later] = [outerLines, outerLater];
    return lines;
  }

  /** Records that `node` is the origin of those items that have none yet. */
  own(node: object, items: readonly Item[]): readonly Item[] {
    for (const item of items) if (!this.origins.has(item)) this.origins.set(item, node);
    return items;
  }

  /** Records why the pipeline cannot run. The launch string is still written. */
  refuse(origin: object, message: string, key?: string): void {
    this.notes.problems.push({ message, key, origin });
  }

  /** Records a file that `element` reads, and gives its path back. */
  input(origin: object, element: string, path: string): string {
    this.notes.inputs.push({ path, element, origin });
    return path;
  }

  /** Records a file that `element` writes, and gives the path to write to. */
  output(origin: object, element: string, path: string, mode: WriteMode): string {
    this.notes.outputs.push({ path, element, origin, mode });
    return this.host.output(path, mode);
  }
}
