import { assert, assertEquals, assertMatch } from "@std/assert";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { Folder, ROOT } from "./image/support/launch.ts";

Deno.test("make install honours DESTDIR and PREFIX, and GStreamer finds the result", async () => {
  using folder = new Folder();
  const stage = join(folder.path, "a stage");
  const make = async (target: string) => {
    const args = ["-s", "-C", join(ROOT, "plugin"), target, `DESTDIR=${stage}`, "PREFIX=/opt/x"];
    assert((await new Deno.Command("make", { args, stderr: "inherit" }).output()).success);
  };
  const plugins = join(stage, "opt/x/lib/gstreamer-1.0");
  const library = join(plugins, "libgststaticimagesrc.so");

  await make("install");
  const { stdout } = await new Deno.Command("gst-inspect-1.0", {
    args: ["staticimagesrc"],
    env: {
      GST_PLUGIN_PATH: plugins,
      GST_PLUGIN_SYSTEM_PATH: "",
      GST_REGISTRY: join(folder.path, "registry.bin"),
      LC_ALL: "C",
    },
  }).output();
  const page = new TextDecoder().decode(stdout);
  assertEquals(/Filename\s+(.*)/.exec(page)?.[1], library);
  assertMatch(page, /^ {2}fps +:.*\n.*\n +Fraction.* Default: 25\/1/m);
  assertMatch(page, /^ {2}width +:.*\n.*\n +Integer. Range: 0 - 8192 Default: 0/m);
  assertMatch(page, /^ {2}num-buffers +:.*\n.*\n +Unsigned Integer.* Default: 0/m);
  assertEquals(page.match(/^ {2}num-buffers/gm)?.length, 1);

  await make("uninstall");
  assert(!existsSync(library));
});
