/**
 * A file as lists, tables and text, each with its place, and with aliases resolved.
 * @module
 */
import { isAlias, isMap, isScalar, type ParsedNode, type YAMLMap } from "yaml";
import { LIMITS } from "./limits.ts";
import { naturalValue } from "./scalars.ts";
import type { Source } from "./source.ts";
import { parseDocument, refuseDepth, refuseSize } from "./syntax.ts";

/** A single value. `at` is an index into the file's text. */
export interface Leaf {
  readonly type: "leaf";
  readonly at: number;
  readonly text: string;
  /** Written without quotes, so that it may be a number, a boolean or null. */
  readonly plain: boolean;
  /** Its mistake has been reported, and it has no value. */
  readonly failed?: boolean;
}

export interface List {
  readonly type: "list";
  readonly at: number;
  readonly items: readonly Tree[];
}

/** A value, and the place of its key. */
export interface Entry {
  readonly at: number;
  readonly value: Tree;
}

export interface Table {
  readonly type: "table";
  readonly at: number;
  readonly entries: ReadonlyMap<string, Entry>;
}

export type Tree = Leaf | List | Table;

/** Whether nothing, or YAML's null, stands here. */
export function isNothing(tree: Tree): boolean {
  return tree.type === "leaf" && naturalValue(tree) === null;
}

/** The table without these keys. */
export function without(table: Table, keys: readonly string[]): Table {
  const entries = new Map(table.entries);
  for (const key of keys) entries.delete(key);
  return { ...table, entries };
}

/** Stands for a value whose mistake has been reported. */
export function failedAt(at: number): Leaf {
  return { type: "leaf", at, text: "", plain: false, failed: true };
}

const STANDARD_TAG = /^(!|tag:yaml\.org,2002:(str|int|float|bool|null|map|seq))$/;

class Builder {
  readonly #source: Source;
  readonly #anchors = new Map<string, { tree: Tree; values: number; height: number }>();
  #values = 0;
  #deepest = 0;

  constructor(source: Source) {
    this.#source = source;
  }

  #grow(at: number, values: number, depth: number): void {
    if ((this.#values += values) > LIMITS.values) refuseSize(this.#source, at);
    if (depth > LIMITS.depth) refuseDepth(this.#source, at);
    this.#deepest = Math.max(this.#deepest, depth);
  }

  #fail(at: number, message: string): Leaf {
    this.#source.report(at, message);
    return failedAt(at);
  }

  /** An alias shares its anchor's tree, but counts as all that it stands for. */
  build(node: ParsedNode, depth: number): Tree {
    const [at] = node.range;
    if (isAlias(node)) {
      const anchor = this.#anchors.get(node.source);
      if (!anchor) {
        return this.#fail(
          at,
          "No anchor of this name ends above. If it is text, put it in quotes.",
        );
      }
      this.#grow(at, anchor.values, depth + anchor.height);
      return anchor.tree;
    }
    const [valuesBefore, deepestBefore] = [this.#values, this.#deepest];
    this.#deepest = 0;
    this.#grow(at, 1, depth);
    const tree: Tree = node.tag && !STANDARD_TAG.test(node.tag)
      ? this.#fail(at, "A pipeline file has no tags. Put text that starts with ! in quotes.")
      : isScalar(node)
      ? {
        type: "leaf",
        at,
        text: node.source,
        plain: node.tag ? !/(!|:str)$/.test(node.tag) : node.type === "PLAIN",
      }
      : isMap(node)
      ? { type: "table", at, entries: this.#entries(node, depth + 1) }
      : { type: "list", at, items: node.items.map((item) => this.build(item, depth + 1)) };
    if (node.anchor) {
      const size = { values: this.#values - valuesBefore, height: this.#deepest - depth };
      this.#anchors.set(node.anchor, { tree, ...size });
    }
    this.#deepest = Math.max(this.#deepest, deepestBefore);
    return tree;
  }

  #entries(node: YAMLMap.Parsed, depth: number): Map<string, Entry> {
    const entries = new Map<string, Entry>();
    const merged: Tree[] = [];
    for (const pair of node.items) {
      const key = this.build(pair.key, depth);
      const value: Tree = pair.value
        ? this.build(pair.value, depth)
        : { type: "leaf", at: pair.key.range[1], text: "", plain: true };
      if (key.type !== "leaf") {
        this.#fail(key.at, "A key must be a name. If this is text, quote it.");
      } else if (key.failed) continue;
      else if (key.text === "<<") merged.push(value);
      else if (key.text === "__proto__") this.#fail(key.at, '"__proto__" cannot be a key.');
      else if (entries.has(key.text)) {
        const { line } = this.#source.lineAt(entries.get(key.text)!.at);
        this.#fail(key.at, `"${key.text}" is a duplicate key: line ${line} has it too. Keep one.`);
      } else entries.set(key.text, { at: key.at, value });
    }
    for (const table of merged.flatMap((tree) => tree.type === "list" ? tree.items : tree)) {
      if (table.type === "table") {
        for (const [key, entry] of table.entries) if (!entries.has(key)) entries.set(key, entry);
      } else if (!("failed" in table)) {
        this.#fail(table.at, '"<<" merges objects, and this is none.');
      }
    }
    return entries;
  }
}

/** Parses the file. Mistakes that leave the rest readable are reported to `source`. */
export function parseTree(source: Source): Tree {
  return new Builder(source).build(parseDocument(source).contents!, 0);
}
