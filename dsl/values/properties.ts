/**
 * Element properties, from the form that users write to the graph's and on to launch text.
 * @module
 */
import { printCaps } from "./caps.ts";
import type { NodeProperties } from "../calls/graph.ts";
import type { Scalar, Settings } from "../launch/syntax.ts";
import { propertyName } from "./names.ts";
import type { PropertyValue } from "../generated/options.ts";
import { validate } from "./validate.ts";
import { properties } from "./element_schemas.ts";

/** Properties by name: camelCase, or as GStreamer spells them. */
export type Properties = Readonly<Record<string, PropertyValue | bigint | undefined>>;

function mapEntries<A, B>(
  record: Readonly<Record<string, A>>,
  change: (key: string, value: A) => [string, B],
): Record<string, B> {
  return Object.fromEntries(Object.entries(record).map(([key, value]) => change(key, value)));
}

/** Puts checked properties under GStreamer's names. */
export function withRealNames(checked: Properties): NodeProperties {
  return mapEntries(checked, (key, value) => [propertyName(key), value as PropertyValue]);
}

/** Checks the properties given to `builder`, and puts them under GStreamer's names. */
export function checkProperties(builder: string, given: Properties = {}): NodeProperties {
  const plain = typeof given === "object" && given !== null && !Array.isArray(given)
    ? mapEntries(given, (key, value) => [key, typeof value === "bigint" ? String(value) : value])
    : given;
  return withRealNames(validate(builder, "the properties", properties, plain));
}

function toScalar(value: PropertyValue): Scalar {
  if (typeof value !== "object" || value === null) return value;
  if (!Array.isArray(value)) return printCaps(value as Parameters<typeof printCaps>[0]);
  if (value.length === 0) return 0;
  return typeof value[0] === "string" ? value.join("+") : `<${value.map(toScalar).join(",")}>`;
}

/** Writes lists and caps as the text that GStreamer reads. An empty list is no flags. */
export function toSettings(given: NodeProperties): Settings {
  return mapEntries(given, (key, value) => [key, toScalar(value)]);
}
