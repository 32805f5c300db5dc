// Only --queue pays for the queue's libraries. tests/install/ holds the package to the same.
import { assert, assertEquals, assertNotMatch } from "@std/assert";
import { MAIN, workshop } from "../../cli/support.ts";
import { DENO, ROOT, spawn, succeed } from "../../support/system.ts";
import { CARD } from "./support.ts";

Deno.test("a script that imports mod.ts has none of them to download", async () => {
  const { stdout } = await succeed(DENO, ["info", "--json", "mod.ts"], { cwd: ROOT });
  const modules: { specifier: string }[] = JSON.parse(stdout).modules;
  const libraries = modules.flatMap(({ specifier }) =>
    /^npm:\/?([^@]+)/.exec(specifier)?.[1] ?? []
  );
  assertEquals([...new Set(libraries)].sort(), ["deno-std", "yaml", "zod"]);
});

Deno.test("a batch loads them with --queue, and not without", async () => {
  await using dir = await workshop({ "card.yaml": CARD, "rows.csv": "name\n" });
  Deno.writeTextFileSync(
    dir("loaded.js"),
    `import { createRequire } from "node:module";
    const { cache } = createRequire(import.meta.url);
    addEventListener("unload", () => console.log(Object.keys(cache).join("\\n")));`,
  );
  const loaded = async (...flags: string[]) => {
    const args = [
      ...MAIN.toSpliced(1, 0, "--preload=./loaded.js"),
      "batch",
      "card.yaml",
      "rows.csv",
    ];
    const { code, stdout } = await spawn(DENO, [...args, ...flags], { cwd: dir.path }).result;
    return { code, has: ["bullmq", "ioredis"].filter((name) => stdout.includes(`/${name}/`)) };
  };
  assertEquals(await loaded(), { code: 0, has: [] });
  assertEquals(await loaded("--queue", "redis://127.0.0.1:0"), {
    code: 1,
    has: ["bullmq", "ioredis"],
  });
});

Deno.test("deno.lock names the libraries, and no registry", () => {
  const lock = Deno.readTextFileSync(`${ROOT}/deno.lock`);
  assert(lock.includes('"bullmq@'));
  assertNotMatch(lock, /:\/\//);
});
