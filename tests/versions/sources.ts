// The elements and properties that our source names.
import { packageOf } from "../../runtime/host/packages.generated.ts";
import { ROOT } from "../support/system.ts";
import { isListed, type Use } from "./table.ts";

function* filesIn(folder: string): Generator<string> {
  for (const { name, isDirectory } of Deno.readDirSync(`${ROOT}/${folder}`)) {
    if (isDirectory) yield* filesIn(`${folder}/${name}`);
    else yield `${folder}/${name}`;
  }
}

const read = (path: string) => Deno.readTextFileSync(`${ROOT}/${path}`);

/** The keys that an expression gives an object, where they are written out. */
function keysOf(node?: Deno.lint.Node): string[] {
  switch (node?.type) {
    case "ObjectExpression":
      return node.properties.flatMap(keysOf);
    case "SpreadElement":
      return keysOf(node.argument);
    case "LogicalExpression":
      return keysOf(node.right);
    case "ConditionalExpression":
      return [node.consequent, node.alternate].flatMap(keysOf);
    case "Property":
      if (node.key.type === "Literal") return [String(node.key.value)];
      return node.key.type === "Identifier" && !node.computed ? [node.key.name] : [];
    default:
      return [];
  }
}

/** What each `element(…)` in dsl/ spells out. A factory that it computes is left out. */
export function namedInCompiler(): Partial<Use>[] {
  const named: Partial<Use>[] = [];
  const visitor: Deno.lint.LintVisitor = {
    CallExpression({ callee, arguments: [first, settings] }) {
      if (callee.type !== "Identifier" || callee.name !== "element") return;
      const factory = first.type === "Literal" ? String(first.value) : undefined;
      const keys = keysOf(settings).filter((key) => key !== "name");
      named.push({ factory }, ...keys.map((property) => ({ factory, property })));
    },
  };
  const plugin = { name: "uses", rules: { uses: { create: () => visitor } } };
  for (const path of filesIn("dsl")) {
    if (/\belement\("/.test(read(path)) && !path.includes("/generated/")) {
      Deno.lint.runPlugin(plugin, path, read(path));
    }
  }
  return named;
}

/** A file of the plugin, with the stock elements that it names and the properties that it sets. */
export interface PluginFile {
  readonly path: string;
  readonly code: string;
  readonly factories: string[];
  readonly properties: string[];
}

const STRING = /"((?:[^"\\\n]|\\.)*)"/g;
const SETTER = /\b(?:g_object_[gs]et|set_if_present|gst_util_set_object_arg)\(([^;]*);/g;
const MAKER = /\bgst_element_factory_(?:make|find)\(\s*"([^"]+)"/g;

const captures = (text: string, pattern: RegExp) => [...text.matchAll(pattern)].map(([, it]) => it);

/** The files that make an element or set a property. */
export function namedInPlugin(): PluginFile[] {
  return [...filesIn("plugin/src")].flatMap((path) => {
    const code = read(path).replace(/\/\*[^]*?\*\/|^#include.*/gm, "");
    if (!/gst_element_factory_(make|find)\b|gst_parse_/.test(code) && !code.match(SETTER)) {
      return [];
    }
    // A sentence has a capital letter. A name or a piece of launch syntax has none.
    const texts = captures(code, STRING).filter((text) => !/[A-Z]/.test(text));
    const words = texts.flatMap((text) => text.split(/\s+/));
    const isElement = (factory: string) => packageOf(factory) || isListed({ factory });
    const properties = [
      ...captures(code, SETTER).flatMap((call) => captures(call, STRING))
        .filter((text) => /^[a-z][a-z0-9-]+$/.test(text)),
      ...words.flatMap((word) => /^(?!name=)([a-z][a-z0-9-]+)=/.exec(word)?.[1] ?? []),
    ];
    const factories = [...captures(code, MAKER), ...words.filter(isElement)];
    return { path, code, factories: [...new Set(factories)], properties: [...new Set(properties)] };
  });
}
