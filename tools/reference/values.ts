/**
 * Puts the calls' schemas into words.
 * @module
 */
import * as z from "zod/mini";
import type { Schema } from "../../dsl/values/schemas.ts";
import { code, either, optionTable, paragraphs, type Report, type Row } from "./markdown.ts";

type Rule = z.core.JSONSchema.BaseSchema;

/** A limit above this is only that of a C type. */
const HIGHEST_SHOWN = 2 ** 31 - 2;

const WORDS: Readonly<Record<string, string>> = {
  string: "a string",
  boolean: "`true` or `false`",
  null: "`null`",
  number: "a number",
  integer: "a whole number",
};

const nameOf = (rule: Rule) => (rule.$ref ?? rule.allOf?.[0].$ref)?.replace("#/$defs/", "");

/** Describes schemas, and keeps the named values that they refer to, for a page of their own. */
export class Values {
  readonly #known: Record<string, Rule> = {};
  readonly #linked = new Set<string>();

  /** The type of a value. */
  typeOf(schema: Schema): string {
    return this.#type(this.#rule(schema));
  }

  /** The keys of an object, and those of the objects in it that have no name. */
  rowsOf(schema: Schema): Row[] {
    return this.#rows(this.#rule(schema));
  }

  /** A section for each named value that has been referred to. */
  sections(report: Report): string[] {
    // The set grows while it is walked, as one value refers to another.
    return Array.from(this.#linked, (name) => {
      const rule = this.#known[name];
      return paragraphs(
        `## ${name}`,
        rule.description,
        rule.properties
          ? optionTable(name, this.#rows(rule), report)
          : (rule.enum || rule.anyOf) && `It is ${this.#type(rule)}.`,
      );
    }).sort();
  }

  #rule(schema: Schema): Rule {
    const { $defs, properties } = z.toJSONSchema(z.object({ schema }), {
      io: "input",
      unrepresentable: "any",
    });
    Object.assign(this.#known, $defs);
    return properties!.schema as Rule;
  }

  #rows(given: Rule, prefix = ""): Row[] {
    const name = nameOf(given);
    if (name) return this.#rows(this.#known[name]);
    return Object.entries((given.properties ?? {}) as Record<string, Rule>).flatMap((
      [key, rule],
    ) => [
      {
        name: prefix + key,
        type: this.#type(rule),
        optional: !given.required?.includes(key),
        description: rule.description ?? "",
      },
      ...(rule.anyOf ?? [rule]).filter(({ properties }) => properties && !properties.min)
        .flatMap((inner) => this.#rows(inner, `${prefix}${key}.`)),
    ]);
  }

  #type(rule: Rule): string {
    const name = nameOf(rule);
    if (name) {
      this.#linked.add(name);
      return `[${name}](values.md#${name.toLowerCase()})`;
    }
    const { type, anyOf, minimum = -Infinity, maximum = Infinity } = rule;
    if (rule.const !== undefined) return code(JSON.stringify(rule.const));
    if (rule.enum) return either(rule.enum.map((value) => code(JSON.stringify(value))));
    if (anyOf?.at(-1)?.properties?.min) {
      return `${this.#type(anyOf[0])}, a list of them, or \`{ min, max, step }\``;
    }
    if (anyOf) return anyOf.map((each) => this.#type(each)).join(", or ");
    if (type === "array") {
      return `a list of ${this.#type(rule.items as Rule).replace(/^an? ((whole )?\w+)/, "$1s")}`;
    }
    if (type === "object") return "an object";
    const from = minimum < -HIGHEST_SHOWN ? "" : ` from ${minimum}`;
    const to = maximum > HIGHEST_SHOWN ? "" : ` ${from ? "to" : "up to"} ${maximum}`;
    return [type ?? []].flat().map((each) => WORDS[each]).join(", or ") + from + to;
  }
}
