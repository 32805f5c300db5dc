/**
 * Reads part of a file as the value that a schema asks for: `1.10` is text in one place and a
 * number in another.
 * @module
 */
import * as z from "zod/mini";
import { examine } from "../values/examine.ts";
import type { Mistake } from "../values/mistakes.ts";
import { booleanIn, naturalValue, numberIn } from "./scalars.ts";
import type { Source } from "./source.ts";
import { isNothing, type Leaf, type Table, type Tree } from "./tree.ts";
import { quoted } from "./wording.ts";

type Schema = z.core.$ZodType;

/** Stands for a value that is already reported. No schema accepts it. */
const FAILED = NaN;

/** The plain schemas that a value may match. */
export function alternatives(schema: Schema): Schema[] {
  if (schema instanceof z.ZodMiniLazy) return alternatives(schema._zod.innerType);
  if (schema instanceof z.ZodMiniOptional) return alternatives(schema.def.innerType);
  return schema instanceof z.ZodMiniUnion ? schema.def.options.flatMap(alternatives) : [schema];
}

function schemasOfKey(schema: Schema, key: string): Schema | Schema[] {
  if (schema instanceof z.ZodMiniRecord) return schema.def.valueType;
  if (!(schema instanceof z.ZodMiniObject)) return [];
  return Object.hasOwn(schema.shape, key) ? schema.shape[key] : schema.def.catchall ?? [];
}

function leafValue(leaf: Leaf, choices: readonly Schema[]): unknown {
  if (leaf.failed) return FAILED;
  const takes = (type: string) => choices.some(({ _zod }) => _zod.def.type === type);
  const natural = naturalValue(leaf);
  if (natural === null) return takes("null") ? null : FAILED;
  if (takes(typeof natural)) {
    // An element may want text, or a number that JavaScript would round, so it gets what is written.
    const isProperty = takes("null");
    return isProperty && String(natural) !== leaf.text ? leaf.text : natural;
  }
  return (takes("number") ? numberIn(leaf.text) : undefined) ??
    (takes("boolean") ? booleanIn(leaf.text) : undefined) ?? leaf.text;
}

function toData(tree: Tree, schemas: readonly Schema[]): unknown {
  const choices = schemas.flatMap(alternatives);
  if (tree.type === "leaf") {
    return tree.text === "" && tree.plain ? FAILED : leafValue(tree, choices);
  }
  if (tree.type === "list") {
    const inner = choices.flatMap((each) => each instanceof z.ZodMiniArray ? each.def.element : []);
    return tree.items.map((item) => toData(item, inner));
  }
  return Object.fromEntries([...tree.entries].map((
    [key, { value }],
  ) => [key, toData(value, choices.flatMap((each) => schemasOfKey(each, key)))]));
}

function isFailed(tree: Tree): boolean {
  return tree.type === "list" ? tree.items.some(isFailed) : tree.type === "leaf" && !!tree.failed;
}

function report(source: Source, root: Tree, label: string, { path, message }: Mistake): void {
  let [tree, keyAt, found] = [root, root.at, true];
  for (const key of path) {
    const entry = tree.type === "table" ? tree.entries.get(String(key)) : undefined;
    const next = tree.type === "list" ? tree.items[Number(key)] : entry?.value;
    if (next) [tree, keyAt] = [next, entry?.at ?? next.at];
    else found = false;
  }
  const name = quoted(path.findLast((key) => typeof key === "string") ?? label);
  const subject = typeof path.at(-1) === "number" ? `This item of ${name}` : name;
  if (/^(is not|cannot)/.test(message)) return source.report(keyAt, `${subject} ${message}.`);
  if (isFailed(tree)) return;
  if (!found) return source.report(tree.at, `${subject} is missing.`);
  if (tree.type === "leaf" && tree.plain && tree.text === "") {
    const isComment = /^ *#/.test(source.text.slice(tree.at, tree.at + 80));
    const cure = isComment ? ' A "#" starts a comment: put the value in quotes.' : "";
    return source.report(keyAt, `${subject} has no value.${cure}`);
  }
  if (tree.type === "leaf" && isNothing(tree)) {
    const cure =
      `Give it one, or leave it out. For the text itself, write "${tree.text}" in quotes.`;
    return source.report(tree.at, `${subject} has no value: ${tree.text} stands for none. ${cure}`);
  }
  source.report(tree.at, `${subject} ${message}.`);
}

/** The checked value, or `undefined` with its mistakes reported. `label` is its key. */
export function readValue<S extends z.ZodMiniType>(
  source: Source,
  tree: Tree,
  schema: S,
  label: string,
): z.output<S> | undefined {
  const result = examine(schema, toData(tree, [schema]));
  if (!result.mistakes) return result.value;
  for (const mistake of result.mistakes) report(source, tree, label, mistake);
}

/** Like {@link readValue}, but gives the options that are right, so that checking can go on. */
export function readOptions<S extends z.ZodMiniType>(
  source: Source,
  table: Table,
  schema: S,
  label: string,
): z.output<S> | undefined {
  const data = toData(table, [schema]) as Record<PropertyKey, unknown>;
  // A rule about two options is tried only once each of them is right, hence the further rounds.
  for (let isFirst = true;; isFirst = false) {
    const result = examine(schema, data);
    if (!result.mistakes) return result.value;
    const own = result.mistakes.filter(({ path }) => Object.hasOwn(data, path[0] ?? ""));
    for (const mistake of isFirst ? result.mistakes : own) report(source, table, label, mistake);
    if (own.length === 0) return undefined;
    for (const { path } of own) delete data[path[0]];
  }
}
