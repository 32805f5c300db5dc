// Holds the project to its own layout.
import { assertEquals, assertNotMatch } from "@std/assert";
import { optionTypes } from "../tools/generate_options.ts";
import { reference } from "../tools/generate_reference.ts";
import { ROOT, succeed } from "./support/system.ts";

const LAYERS = ["cli", "dsl", "runtime", "ffi"];
/** These need neither GStreamer nor a permission, so any file may import them. */
const PURE = ["secrets", "login", "redact", "errors", "suggest", "printable"].map((name) =>
  `runtime/diagnostics/${name}.ts`
);

/** Each of our files with those that it imports, and whether it runs their code. */
async function imports() {
  const found = new Map<string, { to: string; runs: boolean }[]>();
  const local = (url = "") => decodeURIComponent(url).replace(`file://${ROOT}/`, "");
  for (const root of ["cli/main.ts", "mod.ts", "gst.ts"]) {
    const { stdout } = await succeed(Deno.execPath(), ["info", "--json", root], { cwd: ROOT });
    for (const { specifier, dependencies = [] } of JSON.parse(stdout).modules) {
      const all: Record<string, { specifier: string }>[] = dependencies;
      found.set(
        local(specifier),
        all.map(({ code, type }) => ({ to: local((code ?? type).specifier), runs: Boolean(code) })),
      );
    }
  }
  return found;
}

const IMPORTS = await imports();

Deno.test("imports go one way, and the compiler runs no code of the runtime", () => {
  const layer = (file: string) => LAYERS.indexOf(file.split("/")[0]);
  const [upward, bridges] = [[] as string[], new Set<string>()];
  for (const [from, links] of IMPORTS) {
    for (const { to, runs } of links) {
      if (layer(to) >= 0 && layer(to) < layer(from)) upward.push(`${from} -> ${to}`);
      if (runs && from.startsWith("dsl/") && !PURE.includes(to) && layer(to) > layer(from)) {
        bridges.add(from);
      }
    }
  }
  assertEquals(upward, []);
  assertEquals([...bridges].sort(), [
    "dsl/builders/pipeline.ts",
    "dsl/file/load.ts",
    "dsl/file/text.ts",
  ]);
  for (const bridge of bridges) {
    assertNotMatch(Deno.readTextFileSync(`${ROOT}/${bridge}`), /^export (\{|\*)[^;]* from /m);
  }
  assertEquals(
    PURE.flatMap((file) => IMPORTS.get(file)!).filter(({ to }) =>
      !PURE.includes(to) && layer(to) >= 0
    ),
    [],
  );
});

/** The circles among files, each as the path round it. Imports of types count. */
function circles(links: ReadonlyMap<string, { to: string }[]>): string[] {
  const [done, found] = [new Set<string>(), [] as string[]];
  function visit(file: string, path: string[]) {
    if (path.includes(file)) found.push([...path.slice(path.indexOf(file)), file].join(" -> "));
    else if (!done.has(file)) {
      for (const { to } of links.get(file) ?? []) visit(to, [...path, file]);
      done.add(file);
    }
  }
  for (const file of links.keys()) visit(file, []);
  return found;
}

Deno.test("no files import each other in a circle", () => {
  assertEquals(circles(IMPORTS), []);
  const planted = new Map(IMPORTS).set("dsl/values/time.ts", [{
    to: "dsl/values/caps.ts",
    runs: false,
  }]);
  assertEquals(circles(planted).length, 1);
});

Deno.test("the option types are those of the schemas", async () => {
  assertEquals(await optionTypes(), Deno.readTextFileSync(`${ROOT}/dsl/generated/options.ts`));
});

Deno.test("the reference is current, with every meaning, default and example", async () => {
  const { pages, gaps } = await reference();
  assertEquals(gaps, []);
  const folder = `${ROOT}/docs/reference`;
  const written = [...Deno.readDirSync(folder)]
    .map(({ name }) => [name, Deno.readTextFileSync(`${folder}/${name}`)]);
  assertEquals(Object.fromEntries(written), pages, "Run tools/generate_reference.ts");
});
