// What the package's JavaScript holds, and when it is loaded. package_test.ts installs it.
import { assert, assertEquals, assertMatch, assertStringIncludes } from "@std/assert";
import { readdirSync } from "node:fs";
import { dirname, join } from "node:path";
import { ROOT, scratch, succeed } from "../support/system.ts";
import { write } from "./support.ts";

/** The source files in one of the bundle's, by the comments that esbuild puts above them. */
function sourcesIn(file: string): string[] {
  return [...new Set(Deno.readTextFileSync(file).match(/(?<=^\/\/ )[\w@./-]+\.[cm]?[jt]s$/gm))];
}

/** A module and all that it imports statically. */
function loadedWith(entry: string): string[] {
  const files = new Set([entry]);
  for (const file of files) {
    const imports = Deno.readTextFileSync(file).match(/(?<=(?:from|^import) ")\.[^"]+\.js(?=";)/gm);
    for (const name of imports ?? []) files.add(join(dirname(file), name));
  }
  return [...files];
}

const SCRIPT = `import { src } from "gstpipe";
import * as gst from "gstpipe/gst";

const element = gst.Element.make("fakesrc");
element[Symbol.dispose]();
const [spent] = await Array.fromAsync(src.test({ numBuffers: 1 }).frames());
const refusal = await Promise.try(() => spent.copy()).catch((error) => error);
try {
  element.name;
} catch ({ stack }) {
  const renamed = Object.keys(gst).filter((name) => gst[name].name !== name);
  console.log(JSON.stringify({ stack, renamed, shared: refusal instanceof gst.DisposedError }));
}`;

Deno.test("the bundle", async (test) => {
  await using folder = await scratch();
  const pack = (name: string) => succeed(`${ROOT}/dev`, ["pack", folder(name)]);
  await pack("first.tgz");
  const installed = folder("node_modules/gstpipe");
  await Deno.mkdir(installed, { recursive: true });
  await succeed("tar", ["-xzf", folder("first.tgz"), "-C", installed, "--strip-components=1"]);
  const dist = `${installed}/dist`;
  const all = readdirSync(dist, { recursive: true, encoding: "utf8" })
    .filter((name) => name.endsWith(".js"))
    .flatMap((name) => sourcesIn(join(dist, name)));

  await test.step("is the same each time", async () => {
    await pack("second.tgz");
    await succeed("cmp", [folder("first.tgz"), folder("second.tgz")]);
  });

  await test.step("loads late what a short script does not need", () => {
    const late = ["node_modules/yaml/", "dsl/file/load.ts", "cli/", "runtime/plugin/cache.ts"];
    const held = (sources: string[], parts: string[]) =>
      parts.filter((part) => sources.some((source) => source.startsWith(part)));
    const atStart = (entry: string) => loadedWith(join(dist, entry)).flatMap(sourcesIn);
    assertEquals(held(all, late), late);
    assertEquals(held(atStart("mod.js"), ["ffi/", ...late]), ["ffi/"]);
    assertEquals(held(atStart("gst.js"), ["ffi/", "node_modules/", ...late]), ["ffi/"]);
  });

  await test.step("loads the queue's libraries only for --queue", () => {
    const chunks = readdirSync(`${dist}/chunks`).map((name) => `${dist}/chunks/${name}`);
    const loadsQueue = (file: string) =>
      loadedWith(file).flatMap(sourcesIn).some((source) => /\/(bullmq|ioredis)\//.test(source));
    const entries = [...chunks, `${dist}/mod.js`, `${dist}/cli/main.js`]
      .filter((file) => !/\/chunk-\w+\.js$/.test(file) && loadsQueue(file));
    assertEquals(entries.map((file) => /(\w+)-\w+\.js$/.exec(file)?.[1]).sort(), ["send", "work"]);
  });

  await test.step("leaves out the parts of a library that are not used", () => {
    assert(all.some((source) => source.startsWith("node_modules/zod/")));
    assertEquals(all.filter((source) => /zod\/.*locales\/(?!en\.js)/.test(source)), []);
  });

  await test.step("has the licence of each library in it", () => {
    const licences = Deno.readTextFileSync(`${dist}/LICENSES.txt`).split(/^-{80}\n\n/m);
    const libraries = all.flatMap((path) =>
      /^node_modules\/((@.+?\/)?[^/]+)/.exec(path)?.[1] ?? []
    );
    assertEquals(licences.map((text) => text.split(" ")[0]), [...new Set(libraries)].sort());
    for (const text of licences) assertMatch(text, /Copyright.*Permission|Apache License/s);
  });

  await test.step("has one binding for both entries, with its names", async () => {
    write(folder("package.json"), "{}");
    const run = ["run", "--allow-ffi", write(folder("main.js"), SCRIPT)];
    const { stdout } = await succeed(Deno.execPath(), run, { cwd: folder.path });
    const { stack, ...rest } = JSON.parse(stdout);
    assertEquals(rest, { renamed: [], shared: true });
    assertStringIncludes(stack, "Cannot use this Element: it has been disposed of");
    assertStringIncludes(stack, "at pointerOf (");
  });
});
