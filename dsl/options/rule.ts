/**
 * A zod schema as plain data, and its use. Loading zod and building the schemas would add 40% to a
 * short script's time, so builders check their arguments by `rules.generated.ts`.
 * @module
 */
import type * as z from "zod";
import { type Mistake, mistake, say } from "./mistakes.ts";

/** A condition on a value of the right type. */
interface Test {
  readonly holds: RegExp | ((value: never, ...args: string[]) => boolean);
  readonly args?: readonly string[];
  readonly message: string;
  /** The key that is blamed, in place of the whole object. */
  readonly key?: string;
}

interface ObjectRule {
  readonly type: "object" | "record";
  readonly shape: Readonly<Record<string, Rule>>;
  readonly required?: readonly string[];
  /** For the values of other keys. Without it there may be none. */
  readonly rest?: Rule;
  /** For those keys themselves. */
  readonly keys?: Test;
}

interface UnionRule {
  readonly type: "union";
  readonly options: readonly Rule[];
  readonly message: string;
}

/** What a value of type `T` must be. */
export type Rule<T = unknown> =
  & {
    /** For the type checker only: never set. */
    readonly output?: T;
    /** For a value of another type. */
    readonly message?: string;
    readonly tests?: readonly Test[];
  }
  & (
    | { readonly type: "string" | "boolean" | "null" | "custom" }
    | { readonly type: "number" | "int"; readonly min?: number; readonly max?: number }
    | { readonly type: "enum"; readonly choices: readonly string[] }
    | { readonly type: "array"; readonly item: Rule; readonly filled?: boolean }
    | ObjectRule
    | UnionRule
  );

/** The rule of a schema, or the rules of a table of schemas. */
export type RuleOf<S> = S extends z.ZodType ? Rule<z.output<S>>
  : { readonly [Key in keyof S]: RuleOf<S[Key]> };

type Path = readonly PropertyKey[];

function hasType(rule: Rule, value: unknown): boolean {
  switch (rule.type) {
    case "custom":
    case "enum":
      return true;
    case "null":
      return value === null;
    case "number":
    case "int":
      return Number.isFinite(value);
    case "array":
      return Array.isArray(value);
    case "object":
      return typeof value === "object" && value !== null && !Array.isArray(value);
    case "record":
      // A Map has no keys to walk, so it would pass for an empty record.
      return Object.prototype.toString.call(value) === "[object Object]";
    case "union":
      return rule.options.some((option) => hasType(option, value));
    case "string":
      return typeof value === "string";
    case "boolean":
      return typeof value === "boolean";
  }
}

function passes({ holds, args = [] }: Test, value: unknown): boolean {
  return holds instanceof RegExp ? holds.test(value as string) : holds(value as never, ...args);
}

function readObject(rule: ObjectRule, value: object, path: Path, mistakes: Mistake[]): object {
  const keys = new Set(Object.keys(rule.shape));
  for (const key in value) keys.add(key);
  const entries: [string, unknown][] = [];
  for (const key of keys) {
    const [at, given] = [[...path, key], Reflect.get(value, key)];
    const inner = Object.hasOwn(rule.shape, key) ? rule.shape[key] : rule.rest;
    if (!inner) mistakes.push(mistake(at, say.unknownKey(key, Object.keys(rule.shape))));
    else if (rule.keys && !passes(rule.keys, key)) mistakes.push(mistake(at, rule.keys.message));
    else if (given !== undefined || rule.required?.includes(key)) {
      entries.push([key, read(inner, given, mistakes, at)]);
    }
  }
  return Object.freeze(Object.fromEntries(entries));
}

function readUnion(rule: UnionRule, value: unknown, path: Path, mistakes: Mistake[]): unknown {
  const failures: Mistake[][] = [];
  for (const option of rule.options.filter((each) => hasType(each, value))) {
    const own: Mistake[] = [];
    const result = read(option, value, own, path);
    if (own.length === 0) return result;
    failures.push(own);
  }
  // Where only one alternative has the value's type, its own mistakes say more.
  for (const each of failures.length === 1 ? failures[0] : [mistake(path, rule.message, value)]) {
    mistakes.push(each);
  }
}

function readTyped(rule: Rule, value: unknown, path: Path, mistakes: Mistake[]): unknown {
  const refuse = (message: string) => void mistakes.push(mistake(path, message, value));
  switch (rule.type) {
    case "int":
    case "number": {
      const { min = -Infinity, max = Infinity } = rule;
      const number = value as number;
      if (rule.type === "int" && number % 1 !== 0) return refuse(say.wrongType(value, "int"));
      if (number < min) return refuse(say.tooSmall(min));
      return number > max ? refuse(say.tooBig(max)) : value;
    }
    case "enum":
      return rule.choices.includes(value as string)
        ? value
        : refuse(say.notAChoice(value, rule.choices));
    case "array":
      if (rule.filled && (value as unknown[]).length === 0) return refuse(say.empty);
      return Object.freeze(
        Array.from(value as unknown[], (item, i) => read(rule.item, item, mistakes, [...path, i])),
      );
    case "object":
    case "record":
      return readObject(rule, value as object, path, mistakes);
    case "union":
      return readUnion(rule, value, path, mistakes);
    default:
      return value;
  }
}

/**
 * Gives a frozen copy of `value`, without its `undefined` keys. The copy is of no use if anything
 * has been added to `mistakes`.
 */
export function read<T>(rule: Rule<T>, value: unknown, mistakes: Mistake[], path: Path = []): T {
  if (!hasType(rule, value)) {
    const type = rule.type === "int" ? "number" : rule.type;
    mistakes.push(mistake(path, rule.message ?? say.wrongType(value, type), value));
    return value as T;
  }
  const before = mistakes.length;
  const result = readTyped(rule, value, path, mistakes);
  const failed = mistakes.length === before && rule.tests?.find((test) => !passes(test, result));
  if (failed) {
    mistakes.push(mistake(failed.key ? [...path, failed.key] : path, failed.message, result));
  }
  return result as T;
}
