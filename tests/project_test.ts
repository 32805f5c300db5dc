// Holds the project to its own layout.
import { assertEquals } from "@std/assert";
import { optionRules, optionTypes } from "../tools/generate_options.ts";
import { ROOT, succeed } from "./support/system.ts";

const LAYERS = ["cli", "dsl", "runtime", "ffi"];
/** These need neither GStreamer nor a permission, so any file may import them. */
const PURE = ["runtime/diagnostics/secrets.ts", "runtime/diagnostics/redact.ts"];

Deno.test("imports go one way, and only the pipeline class runs runtime code from dsl/", async () => {
  const { stdout } = await succeed(Deno.execPath(), ["info", "--json", "cli/main.ts"], {
    cwd: ROOT,
  });
  const local = (url = "") => decodeURIComponent(url).replace(`file://${ROOT}/`, "");
  const layer = (file: string) => LAYERS.indexOf(file.split("/")[0]);
  const [upward, bridges] = [[] as string[], new Set<string>()];
  for (const { specifier, dependencies = [] } of JSON.parse(stdout).modules) {
    for (const { code, type } of dependencies) {
      const [from, to] = [local(specifier), local((code ?? type).specifier)];
      if (layer(to) >= 0 && layer(to) < layer(from)) upward.push(`${from} -> ${to}`);
      if (code && from.startsWith("dsl/") && !PURE.includes(to) && layer(to) > layer(from)) {
        bridges.add(from);
      }
    }
  }
  assertEquals(upward, []);
  assertEquals([...bridges], ["dsl/builders/pipeline.ts"]);
});

Deno.test("the option types and rules are those of the schemas", async () => {
  assertEquals(await optionTypes(), Deno.readTextFileSync(`${ROOT}/dsl/generated/options.ts`));
  assertEquals(await optionRules(), Deno.readTextFileSync(`${ROOT}/dsl/rules.generated.ts`));
});
