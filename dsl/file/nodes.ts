/**
 * Reads single nodes: which call each one is, and its argument and options.
 * @module
 */
import { isAbsolute, join } from "node:path";
import * as z from "zod/mini";
import { suggestion } from "../../runtime/diagnostics/suggest.ts";
import type { Signature } from "../calls/definition.ts";
import { call, type Node, type NodeProperties, type Role } from "../calls/graph.ts";
import { CALLS } from "../calls/table.ts";
import { properties } from "../values/element_schemas.ts";
import { propertyName } from "../values/names.ts";
import { withRealNames } from "../values/properties.ts";
import { isUrl } from "../values/schemas.ts";
import { hasOption, namesOf, standsAlone, takesOptionsFirst } from "./calls.ts";
import { placed } from "./places.ts";
import type { Source } from "./source.ts";
import { isNothing, type Leaf, type List, type Table, type Tree, without } from "./tree.ts";
import { alternatives, readOptions, readValue } from "./values.ts";
import { quoted } from "./wording.ts";

/** The file that is being read, and the absolute folder that its paths start from. */
export interface Reading {
  readonly source: Source;
  readonly folder: string;
}

/** A node as it is written: its call's name, what that holds, and the other keys. */
export interface Written {
  readonly kind: string;
  readonly at: number;
  readonly argument: Tree;
  readonly rest: Table;
}

/** The schema of a call that has no options. */
export const NO_OPTIONS: z.ZodMiniType<object> = z.strictObject({});

const HOMES: Readonly<Record<Role, string>> = { source: "from", step: "steps", sink: "to" };

function explainUnknown(word: string, role: Role): string {
  if (CALLS[role][word]?.needsCode) return `"${word}" needs code, so only a script can use it.`;
  const other = (["source", "step", "sink"] as const).find((each) => namesOf(each).includes(word));
  if (other) return `"${word}" is a ${other}, not a ${role}. It belongs under "${HOMES[other]}".`;
  if (!/^[\w-]*$/.test(word)) {
    const example = { source: "image: slate.png", step: "text: Hello", sink: "file: out.mp4" };
    return `A ${role} starts with its kind, a colon and a space, as in "${example[role]}".`;
  }
  return `${quoted(word)} is not a ${role}.${suggestion(word, namesOf(role), `${role}s`)} ` +
    'For a GStreamer element, write "element: NAME".';
}

function identifyName(source: Source, leaf: Leaf, role: Role): Written | undefined {
  const { text: kind, at } = leaf;
  if (leaf.failed) return undefined;
  if (isNothing(leaf)) source.report(at, `A ${role} is missing here.`);
  else if (!namesOf(role).includes(kind)) source.report(at, explainUnknown(kind, role));
  else if (!standsAlone(CALLS[role][kind])) {
    source.report(at, `"${kind}" needs a value, as in "${kind}: …".`);
  } else {
    const rest: Table = { type: "table", at, entries: new Map() };
    return { kind, at, argument: { ...leaf, text: "", plain: true }, rest };
  }
}

/** Finds the key that names a node's call. */
export function identify(source: Source, tree: Tree, role: Role): Written | undefined {
  if (tree.type === "leaf") return identifyName(source, tree, role);
  const keys = tree.type === "table" ? [...tree.entries.keys()] : [];
  if (tree.type === "list" || keys.length === 0) {
    const cure = role === "source" ? ' To combine several, use "merge" or "chains".' : "";
    source.report(tree.at, `One ${role} is expected here.${cure}`);
    return undefined;
  }
  // Every other key of an element or a bin is a property, whatever it is called.
  const owner = namesOf(role).find((key) =>
    CALLS[role][key].hasProperties && tree.entries.has(key)
  );
  const named = keys.filter((key) => namesOf(role).includes(key));
  // A call's option may have the name of another call, as `audio` and `volume` do.
  const calls = named.filter((key) => !named.some((other) => hasOption(CALLS[role][other], key)));
  const [kind, ...others] = owner ? [owner] : calls;
  if (kind === undefined) {
    source.report(tree.entries.get(keys[0])!.at, explainUnknown(keys[0], role));
    return undefined;
  }
  for (const other of others) {
    const cure = role === "source" ? "Keep one." : 'Make a list, with "- " before each.';
    source.report(
      tree.entries.get(other)!.at,
      `"${kind}" and "${other}" are two ${role}s in one place. ${cure}`,
    );
  }
  const { at, value } = tree.entries.get(kind)!;
  return { kind, at, argument: value, rest: without(tree, [kind, ...others]) };
}

/** The properties that are right, under GStreamer's names. */
export function readProperties(source: Source, table: Table): NodeProperties {
  const spellings = new Map<string, string>();
  for (const [key, { at }] of table.entries) {
    const twin = spellings.get(propertyName(key));
    if (twin) source.report(at, `"${twin}" and "${key}" are the same property. Keep one.`);
    spellings.set(propertyName(key), key);
  }
  return withRealNames(readOptions(source, table, properties, "properties") ?? {});
}

function resolvePath({ folder }: Reading, path: string): string {
  return isAbsolute(path) ? path : join(folder, path);
}

function withPaths<Options>(
  reading: Reading,
  options: Options,
  { pathOptions = {} }: Signature,
): Options {
  const paths = Object.entries(options as object)
    .filter(([key, value]) => pathOptions[key]?.test(value))
    .map(([key, value]) => [key, resolvePath(reading, value)]);
  return paths.length > 0 ? Object.freeze({ ...options, ...Object.fromEntries(paths) }) : options;
}

/** An item with a mistake is kept if it names a file, which can then be looked for. */
function readItems(
  reading: Reading,
  { items }: List,
  schema: z.ZodMiniType,
  key: string,
): object[] {
  return items.flatMap((item) => {
    if (item.type !== "table") {
      reading.source.report(item.at, 'A slide is written "{ image: a.png, duration: 5s }".');
      return [];
    }
    const path = item.entries.get(key)?.value;
    const value = readValue(reading.source, item, schema, "slide") ?? { duration: "1s" };
    if (path?.type !== "leaf" || !path.text || path.failed) return [];
    const resolved = Object.freeze({ ...value, [key]: resolvePath(reading, path.text) });
    return placed(resolved, path.at, item);
  });
}

/** Joins the options under a call's name with those beside it. */
function gather(source: Source, { at, argument, rest }: Written): Table {
  const entries = new Map(argument.type === "table" ? argument.entries : []);
  for (const [key, entry] of rest.entries) {
    if (entries.has(key)) source.report(entry.at, `${quoted(key)} is given twice. Keep one.`);
    else entries.set(key, entry);
  }
  return { type: "table", at, entries };
}

function readArgument(reading: Reading, { kind, at, argument }: Written, signature: Signature) {
  const { argument: schema, defaultArgument, path, takesUrls } = signature;
  if (isNothing(argument) && defaultArgument) return defaultArgument;
  if (typeof path === "string" && argument.type === "list" && argument.items.length > 0) {
    const items = readItems(
      reading,
      argument,
      (alternatives(schema)[0] as z.ZodMiniArray<z.ZodMiniType>).def.element,
      path,
    );
    return items.length > 0 ? items : undefined;
  }
  if (argument.type === "table" && (takesUrls || schema instanceof z.ZodMiniString)) {
    return reading.source.report(
      at,
      `"${kind}" takes one value, on its own line. Its options go beside it, not under it.`,
    );
  }
  const value = readValue(reading.source, argument, schema, kind);
  const resolved = (name: string) =>
    isUrl(name) || /^data:[\w/+.-]*[;,]/i.test(name) ? name : resolvePath(reading, name);
  if (takesUrls && Array.isArray(value)) return Object.freeze(value.map(resolved));
  if (typeof value !== "string" || !path) return value;
  if (takesUrls || !isUrl(value)) return resolved(value);
  reading.source.report(
    argument.at,
    `"${kind}" takes a path, not a URL. The source "uri" reads URLs; "rtmp" and "srt" send to them.`,
  );
}

/** Reads a call whose arguments are plain data. Gives `undefined` if nothing can be made of it. */
export function readCall(
  reading: Reading,
  written: Written,
  schema: Signature,
): Node | undefined {
  const { source } = reading;
  const { kind, at, argument, rest } = written;
  const hasOptions = argument.type === "table" ||
    (isNothing(argument) && (rest.entries.size > 0 || standsAlone(schema)));
  if (takesOptionsFirst(schema) && hasOptions) {
    const table = gather(source, written);
    const options = readOptions(source, table, schema.argument, kind);
    return options ? placed(call(kind, withPaths(reading, options, schema)), at, table) : undefined;
  }
  const value = readArgument(reading, written, schema);
  const options = schema.hasProperties
    ? readProperties(source, rest)
    : readOptions(source, rest, schema.options ?? NO_OPTIONS, kind);
  if (value === undefined || options === undefined) return undefined;
  const node = call(kind, value, withPaths(reading, options, schema));
  return placed(node, argument.type === "leaf" ? argument.at : at, rest);
}
