// Builders check by the generated rules and files by zod. The two must never disagree.
import { assert, assertEquals } from "@std/assert";
import fc from "fast-check";
import * as z from "zod";
import { examine } from "../../dsl/options/examine.ts";
import type { Mistake } from "../../dsl/options/mistakes.ts";
import { read, type Rule } from "../../dsl/options/rule.ts";
import * as rules from "../../dsl/rules.generated.ts";
import { SCHEMA_MODULES } from "../../tools/print_rules.ts";
import { ROOT, succeed } from "../support/system.ts";

const WORDS = [
  ...["", "a", "I420", "a b", "\0", "\ud800", "out.mp4", "a.M3U8", "/live", "mux.", "video/x-raw"],
  ...["memory:NVMM", "30000/1001", "0/1", "5s", "0s", "1.5s", "2h", "white", "#ff8800"],
  ...["rtmp://host/key", "SRT://host:1", "http://user:secret@host"],
];
const ODD = [undefined, null, true, NaN, Infinity, 5n, Symbol("s"), [], {}, new Map(), () => {}];
const anything = fc.constantFrom<unknown>(...WORDS, ...ODD, 0, 1, -1, 1.5, 2 ** 53);

/** Values in the shape of a schema, now and then with a part of them wrong. */
function near(schema: z.core.$ZodType): fc.Arbitrary<unknown> {
  return fc.oneof({ weight: 6, arbitrary: shaped(schema) }, { weight: 1, arbitrary: anything });
}

function shaped(schema: z.core.$ZodType): fc.Arbitrary<unknown> {
  if (schema instanceof z.ZodOptional) return shaped(schema.unwrap());
  if (schema instanceof z.ZodUnion) return fc.oneof(...schema.options.map(shaped));
  if (schema instanceof z.ZodArray) return fc.array(near(schema.element), { maxLength: 2 });
  if (schema instanceof z.ZodEnum) return fc.constantFrom(...schema.options, "centre");
  if (schema instanceof z.ZodBoolean) return fc.boolean();
  if (schema instanceof z.ZodCustom) return fc.constantFrom<unknown>(AbortSignal.abort(), () => {});
  if (schema instanceof z.ZodNumber) {
    const limits = [schema.minValue!, schema.maxValue!].filter(Number.isFinite);
    return fc.constantFrom(0, 30, 29.97, ...limits.flatMap((at) => [at - 1, at, at, at + 1]));
  }
  if (!(schema instanceof z.ZodObject || schema instanceof z.ZodRecord)) {
    return fc.constantFrom(...WORDS);
  }
  const [shape, rest] = schema instanceof z.ZodObject
    ? [schema.shape, schema.def.catchall!]
    : [{}, schema.valueType];
  const entries = [
    ...Object.entries(shape).map(([key, inner]) => fc.tuple(fc.constant(key), near(inner))),
    fc.tuple(fc.constantFrom("widht", "a b", "@preset", "toString"), near(rest)),
  ];
  return fc.array(fc.oneof(...entries), { maxLength: 4 }).map(Object.fromEntries);
}

function* pairs(
  name: string,
  schema: unknown,
  rule: unknown,
): Generator<[string, z.ZodType, Rule]> {
  if (schema instanceof z.ZodType) yield [name, schema, rule as Rule];
  else if (typeof schema === "object") {
    for (const [key, inner] of Object.entries(schema!)) {
      yield* pairs(`${name}.${key}`, inner, Reflect.get(rule as object, key));
    }
  }
}

Deno.test("each rule takes what its schema takes, gives the same value, and blames the same keys", () => {
  const schemas = Object.assign({}, ...Object.values(SCHEMA_MODULES));
  for (const [name, schema, rule] of pairs("rules", schemas, rules)) {
    const verdicts = new Set<boolean>();
    for (const value of fc.sample(near(schema), { seed: 5, numRuns: 600 })) {
      const about = `${name}: ${Deno.inspect(value)}`;
      const [expected, mistakes] = [examine(schema, value), [] as Mistake[]];
      const result = read(rule, value, mistakes);
      verdicts.add(mistakes.length === 0);
      assertEquals(mistakes.length > 0, expected.mistakes !== undefined, about);
      if (!expected.mistakes) {
        // The order of keys reaches the launch string.
        const [ours, zods] = [result, expected.value].map((it) => Deno.inspect(it, { depth: 9 }));
        assertEquals(ours, zods, about);
        assert(typeof result !== "object" || Object.isFrozen(result), about);
        continue;
      }
      // zod looks at the names of caps fields only once their values are right.
      for (const { path } of mistakes.filter(({ message }) => !message.includes("caps field"))) {
        // In a union, one may blame the whole of which the other blames a part.
        const covers = (other: Mistake) =>
          other.path.slice(0, path.length).every((key, i) => key === path[i]);
        assert(expected.mistakes.some(covers), `${about} at ${path.join(".")}`);
      }
    }
    assertEquals(verdicts.size, 2, `${name} was not tried with both right and wrong values`);
  }
});

Deno.test("a script loads neither zod nor yaml until it reads a file", async () => {
  const { stdout } = await succeed(Deno.execPath(), ["info", "--json", "mod.ts"], { cwd: ROOT });
  const { roots, modules } = JSON.parse(stdout);
  const loaded = new Set<string>(roots);
  for (const url of loaded) {
    const { dependencies = [] } = modules.find(({ specifier = "" }) => specifier === url) ?? {};
    for (const { code, isDynamic } of dependencies) {
      if (code && !isDynamic) loaded.add(code.specifier);
    }
  }
  assert([...loaded].some((url) => url.endsWith("/rules.generated.ts")));
  assertEquals([...loaded].filter((url) => /^npm:\/?(zod|yaml)/.test(url)), []);
});
