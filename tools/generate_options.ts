/**
 * Writes dsl/generated/options.ts, the option types, from the zod schemas. Written out, they carry
 * the schemas' descriptions into hover text and keep zod's types out of the public interface.
 *
 * Usage: deno run --allow-write=dsl --allow-run=deno tools/generate_options.ts
 * @module
 */
import * as z from "zod/mini";
import { CALLS } from "../dsl/calls/table.ts";

type Schema = z.core.JSONSchema.BaseSchema;

const HEADER = "// Generated from dsl/calls/ by tools/generate_options.ts. Do not edit.\n\n";

const CHOICE = `/** One value, a list to choose from, or a range. */
export type Choice<T> = T | readonly T[] | { readonly min: T; readonly max: T; readonly step?: number };

`;

/** Any string. The compiler prints a type that is reached by an index in full, advice and all. */
const DURATION = `[string & { readonly hint?: "Write a time with its unit, such as '5s'" }][0]`;

function comment({ description }: Schema): string {
  return description ? `/** ${description} */\n` : "";
}

function objectType(schema: Schema): string {
  const members = Object.entries(schema.properties as Record<string, Schema>).map(([key, value]) =>
    `${comment(value)}readonly ${key}${schema.required?.includes(key) ? "" : "?"}: ${type(value)};`
  );
  const rest = schema.additionalProperties;
  if (typeof rest === "object") {
    members.push(`/** Any other key. */\nreadonly [key: string]: ${type(rest)} | undefined;`);
  }
  return `{${schema.description ? "\n" : ""}${members.join("\n")}}`;
}

function type(schema: Schema): string {
  if (schema.$ref) return schema.$ref.replace("#/$defs/", "");
  if (schema.allOf) return type(schema.allOf[0]);
  if (schema.enum) return schema.enum.map((value) => JSON.stringify(value)).join(" | ");
  if (schema.anyOf?.at(-1)?.properties?.min) return `Choice<${type(schema.anyOf[0])}>`;
  if (schema.anyOf) return schema.anyOf.map(type).join(" | ");
  if (schema.type === "array") {
    return `readonly ${type(schema.items as Schema).replace(/.* .*/s, "($&)")}[]`;
  }
  if (schema.type === "object") return objectType(schema);
  return [schema.type].flat().map((name) => name === "integer" ? "number" : name).join(" | ");
}

async function formatted(text: string): Promise<string> {
  const formatter = new Deno.Command(Deno.execPath(), {
    args: ["fmt", "--ext=ts", "--line-width=100", "-"],
    stdin: "piped",
    stdout: "piped",
  }).spawn();
  await new Blob([text]).stream().pipeTo(formatter.stdin);
  return await new Response(formatter.stdout).text();
}

/** The text of dsl/generated/options.ts. */
export async function optionTypes(): Promise<string> {
  const schemas = Object.values(CALLS).flatMap((calls) => Object.values(calls))
    .flatMap(({ argument, options }) => options ? [argument, options] : [argument]);
  const definitions = z.toJSONSchema(z.union(schemas), { io: "input", unrepresentable: "any" })
    .$defs!;
  const declarations = Object.entries(definitions).sort(([a], [b]) => a < b ? -1 : 1).map((
    [name, schema],
  ) =>
    comment(schema) +
    (schema.type === "object"
      ? `export interface ${name} ${type(schema)}`
      : `export type ${name} = ${name === "Duration" ? DURATION : type(schema)};`)
  );
  return await formatted(HEADER + CHOICE + declarations.join("\n\n"));
}

if (import.meta.main) {
  Deno.writeTextFileSync(
    new URL("../dsl/generated/options.ts", import.meta.url),
    await optionTypes(),
  );
}
