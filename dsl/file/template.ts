/**
 * A pipeline file that is parsed once, and then filled in with one set of values after another.
 * @module
 */
import { readFilled, readRoot } from "./load.ts";
import { type Loaded, trace } from "./places.ts";
import { Source } from "./source.ts";
import type { Table, Tree } from "./tree.ts";
import { fillVariables, type Given } from "./variables.ts";

/** Notes each value's text under its place, and under that of its key. */
function index(tree: Tree, texts: Map<number, string>, keyAt = tree.at): void {
  if (tree.type === "leaf") texts.set(tree.at, tree.text).set(keyAt, tree.text);
  else if (tree.type === "list") tree.items.forEach((item) => index(item, texts));
  else tree.entries.forEach(({ at, value }) => index(value, texts, at));
}

/** A file whose variables are still open, but for those that are `given` once and for all. */
export class Template {
  readonly source: Source;
  /** The absolute folder that its paths start from. */
  readonly folder: string;
  readonly given: Given;
  /** The open variables. One that is `required` has no default. */
  readonly variables: readonly { readonly name: string; readonly required: boolean }[];
  readonly #root: Table;
  readonly #texts = new Map<number, string>();

  /** @throws {CheckError} With the mistakes in the file's syntax and in its variables. */
  constructor(source: Source, folder: string, given: Given) {
    [this.source, this.folder, this.given] = [source, folder, given];
    this.#root = readRoot(source);
    const { variables, unset } = fillVariables(this.#blank(), this.#root, given);
    this.variables = [...variables.keys()].filter((name) => !given.has(name))
      .map((name) => ({ name, required: unset.includes(name) }));
    const standIns = unset.map((name) => [name, ""] as const);
    fillVariables(source, this.#root, new Map([...given, ...standIns]));
    if (source.findings.length > 0) throw source.error();
    index(this.#root, this.#texts);
  }

  #blank(): Source {
    return new Source(this.source.name, this.source.text);
  }

  /** @throws {CheckError} With the mistakes that the file has with these values. */
  fill(values: Given): Loaded {
    const source = this.#blank();
    const loaded = readFilled(source, this.#root, this.folder, new Map([...values, ...this.given]));
    if (source.findings.length > 0) throw source.error();
    return loaded;
  }

  /** A node's argument, or its option `key`, as it stands in the file. */
  written(origin: object | undefined, key?: string): string {
    return this.#texts.get(trace({ message: "", origin, key }).at ?? -1) ?? "";
  }
}
