/**
 * The JSON Schema of pipeline files, derived from the builders' own schemas.
 * @module
 */
import * as z from "zod";
import { FORMAT_VERSION } from "./json.ts";
import { capsValue, factory, properties, propertyValue } from "../options/elements.ts";
import { fallbackOptions } from "../options/steps.ts";
import type { CallSchema } from "../options/values.ts";
import { CALLS, type Role, standsAlone, takesOptionsFirst } from "./calls.ts";
import { alternatives } from "./values.ts";
import { VARIABLE_NAME } from "./variables.ts";

type JsonSchema = z.core.JSONSchema.BaseSchema;

function shapeOf(schema: z.ZodType | undefined): z.ZodRawShape {
  const object = schema && alternatives(schema).find((each) => each instanceof z.ZodObject);
  return object?.shape ?? {};
}

function oneOrList(item: z.ZodType): z.ZodType {
  return z.union([item, z.array(item)]);
}

function callNode(kind: string, schema: CallSchema): z.ZodType {
  const optionsFirst = takesOptionsFirst(schema);
  if (kind === "caps") {
    return z.object({ caps: z.union([schema.argument, z.null()]) }).catchall(capsValue);
  }
  return z.strictObject({
    [kind]: optionsFirst || standsAlone(kind, schema)
      ? z.union([schema.argument, z.null()])
      : schema.argument,
    ...shapeOf(optionsFirst ? schema.argument : schema.options),
  });
}

const element = z.object({
  element: factory.describe("A GStreamer element. The other keys are its properties."),
}).catchall(propertyValue).meta({ id: "Element" });

const bin = z.object({
  bin: z.lazy(() => oneOrList(chain)).describe("Chains as one element. Other keys are properties."),
}).catchall(propertyValue).meta({ id: "Bin" });

/** The calls of a role, by name alone where that is enough, and then those that hold others. */
function nodeOf(role: Role, ...nesting: z.ZodType[]): z.ZodType {
  const calls = Object.entries(CALLS[role]).filter(([kind]) => kind !== "element");
  return z.union([
    z.enum(calls.filter(([kind, schema]) => standsAlone(kind, schema)).map(([kind]) => kind)),
    ...calls.map(([kind, schema]) => callNode(kind, schema)),
    ...nesting,
    element,
    bin,
  ]);
}

const start = {
  from: z.lazy(() => source).meta({ id: "From", description: "The source." }),
  steps: z.lazy(() => z.union([step, z.array(step), z.null()]))
    .optional().meta({ id: "Steps", description: "What the stream passes through, in order." }),
};
const to = z.lazy(() => oneOrList(end)).meta({
  id: "To",
  description: "One sink or branch, or a list of them.",
});

const source: z.ZodType = nodeOf(
  "source",
  z.strictObject({
    merge: z.lazy(() =>
      oneOrList(z.union([z.strictObject({ ...start, pad: properties.optional() }), source]))
    ).describe("The inputs. `pad` holds the properties of each one's pad."),
    into: z.union([element, factory]).describe("The mixer, compositor or muxer that takes them."),
  }),
).meta({ id: "Source" });

const step: z.ZodType = nodeOf(
  "step",
  z.strictObject({
    fallback: z.union([source, z.strictObject(start)])
      .describe("What to show whenever the chain so far has no frames."),
    ...fallbackOptions.shape,
  }),
  z.strictObject({
    tee: z.lazy(() => oneOrList(end)).describe("Sinks or branches that each get a copy."),
  }),
).meta({ id: "Step" });

const end: z.ZodType = nodeOf("sink", z.strictObject({ steps: start.steps, to })).meta({
  id: "End",
});

const chain: z.ZodObject = z.strictObject({ ...start, to: to.optional() }).meta({ id: "Chain" });

const file = z.strictObject({
  $schema: z.string(),
  version: z.int().min(1).max(FORMAT_VERSION).describe("The version of the file format."),
  vars: z.union([
    z.record(
      z.string().regex(VARIABLE_NAME),
      z.union([z.string(), z.number(), z.boolean(), z.null()]),
    ),
    z.null(),
  ]).describe("Values for `${name}`. One that is left empty must be given with --set."),
  ...chain.shape,
  chains: oneOrList(chain).describe("Several chains that run together, in place of `from`."),
}).partial();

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
