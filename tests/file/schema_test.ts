import { assert, assertEquals } from "@std/assert";
import { parse } from "yaml";
import * as z from "zod";
import { jsonSchema } from "../../dsl/file/schema.ts";
import { ROOT } from "../support/system.ts";

const committed = JSON.parse(Deno.readTextFileSync(`${ROOT}/pipeline.schema.json`));
const schema = z.fromJSONSchema(committed);
const accepts = (text: string) => schema.safeParse(parse(text, { merge: true })).success;

Deno.test("pipeline.schema.json is current", () => {
  assert(
    JSON.stringify(committed) === JSON.stringify(jsonSchema()),
    "Run: deno run cli/main.ts schema > pipeline.schema.json",
  );
});

Deno.test("the schema accepts the examples and the version 1 files", () => {
  const files = ["examples", "tests/file/v1"].flatMap((folder) =>
    [...Deno.readDirSync(`${ROOT}/${folder}`)].map(({ name }) => `${ROOT}/${folder}/${name}`)
  ).filter((path) => /\.(yaml|json)$/.test(path));
  assert(files.length >= 8);
  assertEquals(files.filter((path) => !accepts(Deno.readTextFileSync(path))), []);
});

Deno.test("the schema refuses mistakes", () => {
  const files = [
    "to: fake",
    "chains: [{ from: test, step: [] }]",
    "from: { image: a.png, fsp: 3 }",
    "from: { image: a.png, duration: 5 }",
    "from: { image: a.png, width: wide }",
    "from: { image: a.png, fit: squash }",
    "from: test\nsteps: [display]",
    "from: test\nto: { file: a.mp4, quality: 101 }",
    "version: 2\nfrom: test",
  ];
  assertEquals(files.filter(accepts), []);
  assert(accepts("from: { image: a.png, duration: 5s, width: '${w}' }\nto: { file: a.mp4 }"));
});
