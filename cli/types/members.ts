/**
 * Writes an element's properties as the members of an interface, with their hover text.
 * @module
 */
import { scriptKey } from "../../dsl/values/names.ts";
import type { PropertyInfo, Value } from "../../ffi/mod.ts";
import type { ElementFacts } from "./survey.ts";

/** One member's source, and the C class that declares its property. */
export interface Member {
  readonly owner: string;
  readonly source: string;
}

/** The helper types that members refer to. `CapsFields` must be in scope. */
export const VALUE_TYPES = `type CapsValue = string | CapsFields;
type Flags<Name extends string> = Name | readonly Name[];
type Fraction = \`\${number}/\${number}\` | number;
type List = string | readonly number[] | readonly (readonly number[])[];
type ChildValue = CapsValue | List | readonly string[] | number | bigint | boolean | null;
`;

/** Types outside the usual kinds that GStreamer can read from text. */
const WRITTEN_AS_TEXT =
  /^(Gst(Element|Bin|Pipeline|EncodingProfile|TagList|DateTime|Buffer|Sample|Segment|VideoTimeCode.*)|GDate|GDateTime|GBytes)$/;

/** A doc comment on one line, whatever `text` holds. */
export function docComment(text: string): string {
  const safe = text.replace(/\s+/g, " ").replaceAll("*/", "*\\/").replace(/(?<=^| )@/g, "\\@");
  return `/** ${safe.trim()} */`;
}

/** `text` with a full stop, unless it is empty or has one. */
export function sentence(text: string): string {
  return text.trim().replace(/[^.!?]$/, "$&.");
}

/** `key` as it stands before the colon of a member. */
export function memberKey(key: string): string {
  return /^[A-Za-z_]\w*$/.test(key) ? key : JSON.stringify(key);
}

/** Nothing for a property that a launch string cannot set, such as a pointer. */
function typeOf({ kind, type, choices = [] }: PropertyInfo): string | undefined {
  const nicks = [...new Set(choices.map(({ nick }) => JSON.stringify(nick)))].join(" | ");
  switch (kind) {
    case "boolean":
      return "boolean";
    case "integer":
      return /64|long/.test(type) ? "number | bigint" : "number";
    case "float":
      return "number";
    case "string":
      return "string | null";
    case "enum":
      return nicks || "string";
    case "flags":
      return `Flags<${nicks || "string"}>`;
    case "fraction":
      return "Fraction";
    case "caps":
      return "CapsValue";
    case "structure":
      return "string";
    case "array":
      return type === "GstValueArray" ? "List" : undefined;
    default:
      return WRITTEN_AS_TEXT.test(type) ? "string" : undefined;
  }
}

function defaultOf(value: Value): string | undefined {
  if (value === null) return undefined;
  if (typeof value === "number" || typeof value === "bigint") return String(value);
  // A path or the program's name is a fact about one machine. A device's usual name is not.
  if (typeof value === "string" && /^\/(?!dev\/)|^deno$/.test(value)) return undefined;
  return typeof value !== "object" || Array.isArray(value) ? JSON.stringify(value) : undefined;
}

function hoverText(info: PropertyInfo): string {
  const initial = info.kind === "array" ? undefined : defaultOf(info.default);
  const text = [
    sentence(info.blurb),
    info.range && `Range: ${info.range.min} to ${info.range.max}.`,
    initial && `Default: \`${initial}\`.`,
  ].filter(Boolean).join(" ");
  const comment = docComment(text || info.name);
  return info.deprecated ? comment.replace(/\*\/$/, "@deprecated */") : comment;
}

/** The members for those of `properties` that can be set, under the keys that `declare` writes. */
function settable(
  properties: readonly PropertyInfo[],
  declare: (key: string, name: string, type: string) => string,
): Member[] {
  return properties.flatMap((info) => {
    const [key, type] = [scriptKey(info.name), typeOf(info)];
    if (!info.writable || type === undefined) return [];
    return [{ owner: info.owner, source: `${hoverText(info)} ${declare(key, info.name, type)};` }];
  });
}

function childMembers({ children }: ElementFacts): Member[] {
  if (children === "none") return [];
  if (children === "any") {
    const source =
      "/** A child's property. */ [key: `${string}::${string}`]: ChildValue | undefined;";
    return [{ owner: "GstChildProxy", source }];
  }
  return [...children].flatMap(([template, properties]) => {
    const pad = template.replace(/%[ud]/g, "$${number}").replaceAll("%s", "$${string}");
    return settable(properties, (key, name, type) => {
      const paths = [...new Set([key, name])].map((last) => `${pad}::${last}`);
      return pad === template
        ? `${JSON.stringify(paths[0])}?: ${type}`
        : `[key: \`${paths.join("` | `")}\`]: ${type} | undefined`;
    });
  });
}

/** Everything that `el.<factory>()` accepts for this element. */
export function membersOf(facts: ElementFacts): Member[] {
  const own = settable(facts.properties, (key, _, type) => `${memberKey(key)}?: ${type}`);
  return [...own, ...childMembers(facts)];
}
