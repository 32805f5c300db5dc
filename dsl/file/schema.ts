/**
 * The JSON Schema of pipeline files, derived from the builders' own schemas.
 * @module
 */
import * as z from "zod/mini";
import type { Signature } from "../calls/definition.ts";
import type { Nested, Role } from "../calls/graph.ts";
import { CALLS } from "../calls/table.ts";
import { capsValue, factory, properties, propertyValue } from "../values/element_schemas.ts";
import { about, named, optional, type Schema, whole } from "../values/schemas.ts";
import { namesOf, standsAlone, takesOptionsFirst } from "./calls.ts";
import { FORMAT_VERSION } from "./json.ts";
import { alternatives } from "./values.ts";
import { VARIABLE_NAME } from "./variables.ts";

type JsonSchema = z.core.JSONSchema.BaseSchema;
type Shape = z.core.$ZodShape;

function shapeOf(schema: Schema | undefined): Shape {
  const object = schema && alternatives(schema).find((each) => each instanceof z.ZodMiniObject);
  return object?.shape ?? {};
}

const oneOrList = (item: Schema) => z.union([item, z.array(item)]);
const withId = (id: string, schema: Schema) => named(id, undefined, schema);

const element = withId(
  "Element",
  z.catchall(
    z.object({
      element: about(factory, "A GStreamer element. The other keys are its properties."),
    }),
    propertyValue,
  ),
);

const start = {
  from: named("From", "The source.", z.lazy(() => source)),
  steps: named(
    "Steps",
    "What the stream passes through, in order.",
    z.optional(z.lazy(() => z.union([step, z.array(step), z.null()]))),
  ),
};
const to = named("To", "One sink or branch, or a list of them.", z.lazy(() => oneOrList(end)));
const chain = withId("Chain", z.strictObject({ ...start, to: z.optional(to) }));

const bin = withId(
  "Bin",
  z.catchall(
    z.object({ bin: about(oneOrList(chain), "Chains as one element. Other keys are properties.") }),
    propertyValue,
  ),
);

const NESTING: Record<keyof Nested, (kind: string, signature: Signature) => Schema> = {
  inputs: (kind) =>
    z.strictObject({
      [kind]: about(
        z.lazy(() =>
          oneOrList(z.union([z.strictObject({ ...start, pad: z.optional(properties) }), source]))
        ),
        "The inputs. `pad` holds the properties of each one's pad.",
      ),
      into: about(z.union([element, factory]), "The mixer, compositor or muxer that takes them."),
    }),
  parts: (kind, { options }) =>
    z.strictObject({
      [kind]: about(
        z.lazy(() => oneOrList(z.union([source, z.strictObject(start)]))),
        "The chains to play in turn.",
      ),
      ...shapeOf(options),
    }),
  standIn: (kind, { options }) =>
    z.strictObject({
      [kind]: about(
        oneOrList(z.union([source, z.strictObject(start)])),
        "What to show whenever the chain so far has no frames: of a list, the first that has some.",
      ),
      ...shapeOf(options),
    }),
  ends: (kind) =>
    z.strictObject({
      [kind]: about(z.lazy(() => oneOrList(end)), "Sinks or branches that each get a copy."),
    }),
  chains: () => bin,
};

function callNode(kind: string, signature: Signature): Schema {
  const { argument, options, nests, hasProperties } = signature;
  if (nests) return NESTING[nests](kind, signature);
  if (hasProperties) return element;
  const optionsFirst = takesOptionsFirst(signature);
  const own = {
    [kind]: optionsFirst || standsAlone(signature) ? z.union([argument, z.null()]) : argument,
  };
  if (kind === "caps") return z.catchall(z.object(own), capsValue);
  return z.strictObject({ ...own, ...shapeOf(optionsFirst ? argument : options) });
}

/** The calls of a role, and first their names alone where those are enough. */
function nodeOf(id: string, role: Role, ...others: Schema[]): Schema {
  const kinds = namesOf(role);
  return withId(
    id,
    z.union([
      z.enum(kinds.filter((kind) => standsAlone(CALLS[role][kind]))),
      ...kinds.map((kind) => callNode(kind, CALLS[role][kind])),
      ...others,
    ]),
  );
}

const source: Schema = nodeOf("Source", "source");
const step: Schema = nodeOf("Step", "step");
const end: Schema = nodeOf("End", "sink", z.strictObject({ steps: start.steps, to }));

const variable = z.union([z.string(), z.number(), z.boolean(), z.null()]);

const file = optional({
  $schema: z.string(),
  version: about(whole(1, FORMAT_VERSION), "The version of the file format."),
  vars: about(
    z.union([z.record(z.string().check(z.regex(VARIABLE_NAME)), variable), z.null()]),
    "Values for `${name}`. One that is left empty must be given with --set.",
  ),
  ...start,
  to,
  chains: about(oneOrList(chain), "Several chains that run together, in place of `from`."),
});

const VARIABLE = String.raw`\$\{`;

/** Lets variables, quoted numbers and unquoted text stand wherever the reader takes them. */
function loosen(rule: JsonSchema, key?: string): object {
  const { type, pattern, description, allOf } = rule;
  const orText = (text: string) => ({
    ...rule,
    type: [type, "string"],
    pattern: `${VARIABLE}|${text}`,
  });
  if (allOf && Object.keys(rule).length === 1) return allOf[0];
  if (type === "number" || type === "integer") return orText("^[-+]?[0-9.]+$");
  if (type === "boolean") return orText("^(true|false|yes|no|on|off)$");
  if (type !== "string" || key === "propertyNames") return rule;
  if (rule.enum) return { description, anyOf: [{ enum: rule.enum }, { type, pattern: VARIABLE }] };
  if (pattern) return { ...rule, pattern: `${VARIABLE}|${pattern}` };
  // A bare number is text too, except where it would be a duration without its unit.
  return key === "Duration" ? rule : { ...rule, type: [type, "number", "boolean"] };
}

/** The schema, in draft 7, which every editor reads. */
export function jsonSchema(): JsonSchema {
  const strict = z.toJSONSchema(file, { io: "input", target: "draft-7" });
  const { $schema, ...body } = JSON.parse(
    JSON.stringify(strict),
    (key, value) => value?.constructor === Object ? loosen(value, key) : value,
  );
  return {
    $schema,
    title: "gstpipe pipeline file",
    oneOf: ["from", "chains"].map((key) => ({
      type: "object",
      properties: { [key]: {} },
      required: [key],
    })),
    patternProperties: { "^x-": { description: "Ignored: a place for YAML anchors." } },
    ...body,
  };
}
