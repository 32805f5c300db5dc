/**
 * Prints the zod schemas of dsl/options/ as the data of `dsl/options/rule.ts`. It throws at any
 * part of zod that a rule cannot say, so that no check is lost on the way.
 * @module
 */
import * as z from "zod";
import * as elements from "../dsl/options/elements.ts";
import { say } from "../dsl/options/mistakes.ts";
import * as predicates from "../dsl/options/predicates.ts";
import * as run from "../dsl/options/run.ts";
import * as sinks from "../dsl/options/sinks.ts";
import * as sources from "../dsl/options/sources.ts";
import * as steps from "../dsl/options/steps.ts";
import * as values from "../dsl/options/values.ts";

/** The modules of schemas, each after those that it uses. */
export const SCHEMA_MODULES = { values, elements, sources, steps, sinks, run };

type Schema = z.core.$ZodType;
/** Members of an object literal, as source text. */
type Members = Record<string, string | undefined>;

/** The fields of zod's check definitions that a rule takes up. */
interface Check {
  readonly check: string;
  readonly error?: z.core.$ZodErrorMap<never>;
  readonly format?: string;
  readonly pattern?: RegExp;
  readonly minimum?: number;
  readonly inclusive?: boolean;
  readonly fn?: unknown;
  readonly path?: readonly string[];
  readonly params?: {
    holds?: unknown;
    args?: string[];
    keys?: { holds: unknown; message: string };
  };
}

const json = (value: unknown): string | undefined => JSON.stringify(value);

function literal(members: Members): string {
  const given = Object.entries(members).filter(([, text]) => text !== undefined);
  return `{ ${given.map(([key, text]) => key === text ? key : `${key}: ${text}`).join(", ")} }`;
}

function list(items: readonly string[]): string | undefined {
  return items.length > 0 ? `[${items.join(", ")}]` : undefined;
}

function messageOf({ error }: Pick<Check, "error">): string | undefined {
  return json(error?.(undefined as never));
}

function checksOf({ _zod: { def } }: Schema): Check[] {
  const own = (def.checks ?? []).map((check) => check._zod.def);
  // A schema such as `z.int()` is its own first check.
  return ("check" in def ? [def, ...own] : own) as Check[];
}

function predicate(holds: unknown): string {
  const [name] = Object.entries(predicates).find(([, each]) => each === holds) ?? [];
  if (!name) throw new Error(`Give this refinement a name in predicates.ts: ${holds}`);
  return `predicates.${name}`;
}

function test(check: Check, message = messageOf(check)): string {
  if (check.format === "regex") return literal({ holds: String(check.pattern), message });
  if (check.check !== "custom") throw new Error(`A rule cannot say zod's ${check.check} here`);
  const { holds = check.fn, args = [] } = check.params ?? {};
  return literal({
    holds: predicate(holds),
    args: args.length > 0 ? json(args) : undefined,
    message,
    key: json(check.path?.[0]),
  });
}

/** Removes the checks that `isWanted` picks, and gives them. */
function take(checks: Check[], isWanted: (check: Check) => unknown): Check[] {
  const taken = checks.filter(isWanted);
  checks.splice(0, Infinity, ...checks.filter((check) => !isWanted(check)));
  return taken;
}

function numberMembers(schema: z.ZodNumber, checks: Check[]): Members {
  take(checks, ({ check, inclusive }) => inclusive || check === "number_format");
  const { type, minimum, maximum } = z.toJSONSchema(schema.meta({}));
  return { type: json(type === "integer" ? "int" : type), min: json(minimum), max: json(maximum) };
}

class Printer {
  /** The name under which each rule's text has been declared. */
  readonly names = new Map<string, string>();

  #optional(schema: Schema): string {
    if (schema instanceof z.ZodOptional) return this.rule(schema.unwrap());
    throw new Error("The values of unnamed keys must be optional");
  }

  #objectMembers({ shape, def: { catchall } }: z.ZodObject, checks: Check[]): Members {
    if (!catchall) throw new Error("An object must be strict, or have a catchall");
    const required = Object.keys(shape).filter((key) => !(shape[key] instanceof z.ZodOptional));
    const [keys] = take(checks, ({ params }) => params?.keys).map(({ params }) => params!.keys!);
    const inner = (key: string) =>
      required.includes(key) ? this.rule(shape[key]) : this.#optional(shape[key]);
    return {
      shape: literal(Object.fromEntries(Object.keys(shape).map((key) => [key, inner(key)]))),
      required: required.length > 0 ? json(required) : undefined,
      rest: catchall instanceof z.ZodNever ? undefined : this.#optional(catchall),
      keys: keys && literal({ holds: predicate(keys.holds), message: json(keys.message) }),
    };
  }

  #members(schema: Schema, checks: Check[]): Members {
    if (schema instanceof z.ZodNumber) return numberMembers(schema, checks);
    if (schema instanceof z.ZodEnum) return { choices: json(schema.options) };
    if (schema instanceof z.ZodObject) return this.#objectMembers(schema, checks);
    if (schema instanceof z.ZodUnion) {
      return { options: list(schema.options.map((option) => this.rule(option))) };
    }
    if (schema instanceof z.ZodArray) {
      const [filled] = take(checks, ({ minimum }) => minimum === 1);
      return { item: this.rule(schema.element), filled: filled && "true" };
    }
    if (schema instanceof z.ZodRecord) {
      const [keys] = checksOf(schema.keyType).map((check) => test(check, json(say.badKey)));
      return { shape: "{}", rest: this.#optional(schema.valueType), keys };
    }
    // The type checker refuses any other type that a rule does not have.
    return {};
  }

  /** The rule as source text, or the name under which it has been declared. */
  rule(schema: Schema): string {
    const { def } = schema._zod;
    const checks = checksOf(schema);
    const text = literal({
      type: json(def.type),
      ...this.#members(schema, checks),
      message: def.type === "custom" ? undefined : messageOf(def),
      tests: list(checks.map((check) => test(check))),
    });
    return this.names.get(text) ?? text;
  }

  /** The same for a schema, or for a table of them at any depth. */
  table(value: object): string {
    if (value instanceof z.ZodType) return this.rule(value);
    const entries = Object.entries(value).map(([key, inner]) => [key, this.table(inner)]);
    return literal(Object.fromEntries(entries));
  }
}

/** A module that exports a rule for each exported schema, under the same name. */
export function printRules(): string {
  const printer = new Printer();
  const imports = Object.keys(SCHEMA_MODULES)
    .map((module) => `import type * as ${module} from "./options/${module}.ts";\n`);
  const declarations: string[] = [];
  for (const [module, exports] of Object.entries(SCHEMA_MODULES)) {
    const waiting = Object.entries(exports).filter(([, value]) => typeof value === "object");
    // A part is shorter than the whole that holds it, so this declares parts first.
    const size = (value: object) => new Printer().table(value).length;
    for (const [name, value] of waiting.sort(([, a], [, b]) => size(a) - size(b))) {
      const text = printer.table(value);
      printer.names.set(text, name);
      declarations.push(`export const ${name}: RuleOf<typeof ${module}.${name}> = ${text};`);
    }
  }
  return `import * as predicates from "./options/predicates.ts";
    import type { RuleOf } from "./options/rule.ts";
    ${imports.join("")}\n${declarations.join("\n\n")}`;
}
