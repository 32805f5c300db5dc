// A call is one definition and its builder method. `deno check` holds the lines that must not compile.
import { assertEquals } from "@std/assert";
import type { Covers } from "../../dsl/builders/checked.ts";
import * as define from "../../dsl/calls/definition.ts";
import { CALLS, type Kind } from "../../dsl/calls/table.ts";
import { jsonSchema } from "../../dsl/file/schema.ts";
import { path } from "../../dsl/values/schemas.ts";
import { sink, src } from "../../mod.ts";

const written = { argument: path, features: [], build: () => [] };

define.sink({ ...written, takes: () => ({}) });
// @ts-expect-error: a sink must say what it takes.
define.sink(written);
// @ts-expect-error: a step must say what it needs.
define.step({ ...written, tracks: () => ({}) });
// @ts-expect-error: a source must say what it gives.
define.source(written);
// @ts-expect-error: every call must say what `doctor` looks for.
define.source({ argument: path, tracks: () => ({}), build: () => [] });
// @ts-expect-error: a builder can name only a call that is in the table.
"printer" satisfies Kind<"sink">;
// @ts-expect-error: each call in the table must have its builder.
sink as Omit<typeof sink, "hls"> satisfies Covers<"sink", "element" | "bin" | "frames">;

Deno.test("every builder has a definition, and a file can hold each that is plain data", () => {
  const schema = jsonSchema().definitions as Record<string, object>;
  for (const [role, id, builders] of [["source", "Source", src], ["sink", "End", sink]] as const) {
    const kinds = Object.keys(builders).filter((name) => name !== "from");
    assertEquals(kinds.filter((kind) => !CALLS[role][kind]), []);
    const inFiles = (kind: string) => JSON.stringify(schema[id]).includes(`"required":["${kind}"`);
    assertEquals(kinds.filter((kind) => !inFiles(kind)), role === "source" ? ["frames"] : []);
  }
});
