/**
 * Describes one element: its pads, its properties, and how to write it.
 * @module
 */
import { stringify } from "yaml";
import type { NodeProperties } from "../../dsl/calls/graph.ts";
import { PADS } from "../../dsl/generated/pads.ts";
import { Caps, type ElementFactory, type PadTemplate, type PropertyInfo } from "../../ffi/mod.ts";
import { propertiesCode } from "../import/script.ts";
import { out, table, wrapped } from "../common/terminal.ts";
import { memberKey } from "../types/members.ts";

const PRESENCE = { always: "", sometimes: ", appears with the data", request: ", on request" };

function padRow({ name, direction, presence, caps }: PadTemplate): string[] {
  using parsed = Caps.parse(caps);
  const types = new Set(parsed.structures().map(({ name }) => name));
  const shown = [...types].slice(0, 4).join(", ") + (types.size > 4 ? ", …" : "");
  const side = direction === "src" ? "output" : "input";
  return [name, side + PRESENCE[presence], parsed.isAny ? "anything" : shown];
}

/** The default as a file would say it, if it is a plain value. */
function plainDefault({ kind, default: value }: PropertyInfo) {
  if (kind === "flags" && Array.isArray(value)) return value.join("+") || undefined;
  if (typeof value === "bigint") {
    return Number.isSafeInteger(Number(value)) ? Number(value) : String(value);
  }
  return typeof value === "object" || value === "" ? undefined : value;
}

function propertyText(property: PropertyInfo): string {
  const { name, kind, type, range, choices, blurb, writable, deprecated, mutableIn } = property;
  const usual = writable ? plainDefault(property) : undefined;
  const facts = [
    kind === "object" || kind === "other" ? type : kind,
    range && `${range.min} to ${range.max}`,
    usual !== undefined && `default ${usual}`,
    !writable && "read-only",
    writable && mutableIn === "playing" && "may change while playing",
    deprecated && "deprecated",
  ].filter(Boolean).join(", ");
  const words = choices?.map(({ nick }) => nick).join(", ");
  return [
    `  ${out.bold(name)} ${out.dim(`(${facts})`)}`,
    blurb && wrapped(blurb, 6),
    words && wrapped(`${kind === "flags" ? "Any" : "One"} of: ${words}`, 6),
  ].filter(Boolean).join("\n");
}

/** Whether its default, as a file would say it, is also what the types of `el` take. */
function isTypedAsShown(property: PropertyInfo): boolean {
  const isWord = ["string", "enum"].includes(property.kind);
  const type = typeof plainDefault(property);
  return isWord ? type === "string" : type === "number" || type === "boolean";
}

/** The typed call for an element that the built-in types have, or else the one that takes any. */
function elementCode(name: string, properties: NodeProperties): string {
  const rest = propertiesCode(properties);
  if (!PADS.some(({ names }) => names.includes(` ${name} `))) return `el("${name}"${rest})`;
  const key = memberKey(name);
  return `el${key === name ? `.${key}` : `[${key}]`}(${rest.replace(", ", "")})`;
}

/** A few properties at their defaults, to show the form. The element's own class comes last. */
function sampleOf(properties: readonly PropertyInfo[]): NodeProperties {
  const own = properties.filter(({ owner }) => owner === properties.at(-1)?.owner);
  const usable = own.filter((each) =>
    each.writable && !each.constructOnly && !each.deprecated && each.name !== "name" &&
    /^[a-z][a-z\d-]*$/.test(each.name) && isTypedAsShown(each)
  );
  return Object.fromEntries(usable.slice(0, 2).map((each) => [each.name, plainDefault(each)!]));
}

/** The element in a pipeline file and in a script, at the place that its pads allow. */
export function snippets(factory: ElementFactory): { yaml: string; script: string } {
  const has = (side: string) => factory.padTemplates().some(({ direction }) => direction === side);
  const sample = sampleOf(factory.properties());
  const node = { element: factory.name, ...sample };
  const code = elementCode(factory.name, sample);
  const [data, script] = !has("sink")
    ? [{ from: node }, `src.from(${code})`]
    : has("src")
    ? [{ steps: [node] }, `.pipe(${code})`]
    : [{ to: node }, `.to(${code})`];
  return { yaml: stringify(data, { lineWidth: 0 }).trimEnd(), script };
}

/** The whole page. */
export function elementPage(factory: ElementFactory): string {
  const properties = factory.properties().filter(({ name }) => name !== "parent")
    .sort((a, b) => a.name.localeCompare(b.name, "en"));
  const { yaml, script } = snippets(factory);
  const sections = [
    [
      `${factory.name}: ${factory.longName}`,
      [
        wrapped(factory.description, 2),
        `  ${factory.klass}, from the plugin ${factory.pluginName ?? "built in"}`,
      ].join("\n"),
    ],
    ["Pads", table(factory.padTemplates().map(padRow))],
    ["Properties", properties.map(propertyText).join("\n")],
    ["In a pipeline file", `\n${yaml}`],
    ["In a script", `\n${script}`],
  ];
  return sections.filter(([, body]) => body).map(([title, body]) => `${out.bold(title)}\n${body}`)
    .join("\n\n");
}
