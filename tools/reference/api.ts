/**
 * What the project exports, with its doc comments, as `deno doc` reads it.
 * @module
 */
import { fileURLToPath } from "node:url";
import { output } from "../elements/debian.ts";
import { code, type Row } from "./markdown.ts";

// deno-lint-ignore no-explicit-any
type Json = any;

/** A function or a method. */
export interface Method {
  readonly name: string;
  readonly parameters: readonly { name: string; type: string; optional: boolean }[];
  readonly prose: string;
  readonly example?: string;
}

/** The declarations that a module of the project exports, by their names. */
async function declarationsOf(file: string): Promise<Map<string, Json>> {
  const path = fileURLToPath(new URL(`../../${file}`, import.meta.url));
  const { nodes } = JSON.parse(await output([Deno.execPath(), "doc", "--json", path]));
  const { symbols } = Object.values<Json>(nodes)[0];
  return new Map(symbols.map((each: Json) => [each.name, each.declarations[0]]));
}

const [LANGUAGE, BINDING] = await Promise.all(["mod.ts", "gst.ts"].map(declarationsOf));

function typeText({ kind, value, repr }: Json = {}): string {
  switch (kind) {
    case "typeRef": {
      const given = value.typeParams?.map(typeText).join(", ");
      if (value.typeName === "Readonly") return given;
      return value.typeName.replace(/^\w+\./, "") + (given ? `<${given}>` : "");
    }
    case "union":
      return value.map(typeText).join(" | ");
    case "intersection":
      return value.map(typeText).join(" & ");
    case "typeLiteral":
      return `{ ${value.properties.map(({ name }: Json) => name).join(", ")} }`;
    case "array":
      return `${typeText(value)}[]`;
    case "parenthesized":
      return `(${typeText(value)})`;
    case "typeOperator":
      return typeText(value.tsType);
    case "literal":
      return value.kind === "string" ? JSON.stringify(repr) : repr;
    case "fnOrConstructor": {
      const all = value.params.map(({ name, tsType }: Json) => `${name}: ${typeText(tsType)}`);
      return `(${all.join(", ")}) => ${typeText(value.tsType)}`;
    }
    default:
      return repr || "object";
  }
}

function proseOf({ jsDoc }: Json): string {
  return (jsDoc?.doc ?? "").replace(/```[^]*/, "").replace(/\{@link (.+?)\}/g, "`$1`")
    .replace(/\s+/g, " ").trim();
}

function method(name: string, node: Json): Method {
  const { params = [] } = node.functionDef ?? node.def ?? node;
  const parameters = params.filter(({ name }: Json) => name !== "this").map((each: Json) => ({
    name: each.kind === "rest" ? `...${each.arg.name}` : (each.left ?? each).name,
    type: typeText(each.tsType ?? each.left?.tsType),
    optional: Boolean(each.optional || each.left),
  }));
  const example = /```ts\n([^]*?)```/.exec(node.jsDoc?.doc ?? "")?.[1];
  return { name, parameters, prose: proseOf(node), example };
}

/** An exported function. */
export const exported = (name: string): Method => method(name, LANGUAGE.get(name));

/** The methods of a class or an interface. Of overloads, it gives the last that has a comment. */
export function methodsOf(owner: string, module = LANGUAGE): Method[] {
  const found = new Map<string, Method>();
  for (const node of module.get(owner).def?.methods ?? []) {
    if (node.kind !== "method") continue;
    if (node.jsDoc || !found.has(node.name)) found.set(node.name, method(node.name, node));
  }
  return [...found.values()];
}

/** Every function and method of the language and of the binding, by its full name. */
export function everyMethod(): [string, Method][] {
  return [LANGUAGE, BINDING].flatMap((module) =>
    [...module].flatMap(([name, node]): [string, Method][] =>
      node.kind === "function"
        ? [[name, method(name, node)]]
        : methodsOf(name, module).map((each) => [`${name}.${each.name}`, each])
    )
  );
}

/** The fields of an exported interface, with those that it inherits. Any other type has none. */
export function fieldsOf(name: string): Row[] {
  const { kind, def } = LANGUAGE.get(name) ?? {};
  if (kind === "typeAlias") return fieldsOf(typeText(def.tsType));
  if (kind !== "interface") return [];
  return [
    ...(def.extends ?? []).flatMap((parent: Json) => fieldsOf(typeText(parent))),
    ...(def.properties ?? []).map((field: Json) => ({
      name: field.name,
      type: code(typeText(field.tsType)),
      optional: Boolean(field.optional),
      description: proseOf(field),
    })),
  ];
}
