import { assertEquals, assertMatch, assertStringIncludes } from "@std/assert";
import { Registry } from "../../ffi/mod.ts";
import { OWN_ELEMENTS, ownPluginPath } from "../../runtime/plugin/load.ts";
import { sourceList } from "../../tools/list_sources.ts";
import { ROOT } from "../support/system.ts";
import {
  compilePlugin,
  markScript,
  newUser,
  PLUGIN_FILE,
  runIn,
  tinyClone,
  tinyPlugin,
  write,
} from "./support.ts";

Deno.test("OWN_ELEMENTS is what the built plugin registers", async () => {
  assertEquals(await ownPluginPath(), `${ROOT}/plugin/build/${PLUGIN_FILE}`);
  using plugin = Registry.findPlugin("staticimagesrc")!;
  assertEquals(plugin.features().map(({ name }) => name).sort(), [...OWN_ELEMENTS].sort());
});

Deno.test("plugin/sources.txt names every source", () => {
  assertEquals(
    Deno.readTextFileSync(`${ROOT}/plugin/sources.txt`),
    sourceList(),
    "Run: deno run -A tools/list_sources.ts",
  );
});

Deno.test("the checkout's build wins over an installed plugin of the same name", async () => {
  await using user = await newUser();
  const clone = tinyClone(user);
  await compilePlugin(tinyPlugin("from the checkout"), `${clone}/plugin/build/${PLUGIN_FILE}`);
  const installed = user.home("installed");
  await compilePlugin(tinyPlugin("installed", { origin: "other" }), `${installed}/${PLUGIN_FILE}`);
  const flags = ["--allow-ffi"];
  const expected = { code: 0, stdout: "from the checkout", stderr: "" };

  // The second run finds the installed one in the registry's cache.
  for (const _ of [1, 2]) {
    assertEquals(
      await runIn(user, clone, { flags, env: { GST_PLUGIN_PATH: installed } }),
      expected,
    );
  }
  const scanning = markScript(".", "evenpad", JSON.stringify({ pluginDirs: [installed] }));
  assertEquals(await runIn(user, clone, { flags, code: scanning }), expected);
  const code = `await (await import("./mod.ts")).launch("evenpad").check();\n${scanning}`;
  assertEquals(await runIn(user, clone, { flags, code }), expected);
  assertEquals(user.cached(), []);
});

Deno.test("a build from before a pull names the cure, and serves what it has", async () => {
  await using user = await newUser();
  const clone = tinyClone(user);
  const elements = [...OWN_ELEMENTS].filter((name) => name !== "evenpad");
  await compilePlugin(tinyPlugin("old", { elements }), `${clone}/plugin/build/${PLUGIN_FILE}`);
  const { code, stdout } = await runIn(user, clone);
  assertEquals(code, 1);
  assertMatch(stdout, /is out of date: it lacks evenpad\. Run \.\/dev build/);
  assertEquals((await runIn(user, clone, { code: markScript(".", "stillgate") })).stdout, "old");
});

Deno.test("pluginDirs adds a plugin, and refuses what is not a directory", async () => {
  await using user = await newUser();
  const clone = tinyClone(user);
  const source = tinyPlugin("my own", { name: "mine", elements: ["myelement"] });
  await compilePlugin(source, `${clone}/my plugins/libgstmine.so`);
  const check = async (...pluginDirs: string[]) => {
    const code = markScript(".", "myelement", JSON.stringify({ pluginDirs }));
    return (await runIn(user, clone, { code, flags: ["--allow-ffi"] })).stdout;
  };
  assertStringIncludes(await check(), 'There is no element "myelement"');
  assertEquals(await check("my plugins"), "my own");

  write(`${clone}/a file`, "");
  const refusal = await check("absent", "my plugins", "a file");
  assertStringIncludes(refusal, "2 problems");
  assertStringIncludes(refusal, 'pluginDirs: "absent" is not a directory');
  assertStringIncludes(refusal, 'pluginDirs: "a file" is not a directory');
});
