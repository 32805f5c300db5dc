import { assert, assertEquals, assertMatch } from "@std/assert";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { ROOT, scratch, succeed } from "./support/system.ts";

Deno.test("make install honours DESTDIR and PREFIX, and GStreamer finds the result", async () => {
  await using folder = await scratch();
  const stage = join(folder.path, "a stage");
  const make = (target: string) =>
    succeed("make", [
      "-s",
      "-C",
      join(ROOT, "plugin"),
      target,
      `DESTDIR=${stage}`,
      "PREFIX=/opt/x",
    ]);
  const plugins = join(stage, "opt/x/lib/gstreamer-1.0");
  const library = join(plugins, "libgststaticimagesrc.so");

  await make("install");
  const { stdout: page } = await succeed("gst-inspect-1.0", ["staticimagesrc"], {
    env: {
      GST_PLUGIN_PATH: plugins,
      GST_PLUGIN_SYSTEM_PATH: "",
      GST_REGISTRY: join(folder.path, "registry.bin"),
      LC_ALL: "C",
    },
  });
  assertEquals(/Filename\s+(.*)/.exec(page)?.[1], library);
  assertMatch(page, /^ {2}fps +:.*\n.*\n +Fraction.* Default: 25\/1/m);
  assertMatch(page, /^ {2}width +:.*\n.*\n +Integer. Range: 0 - 8192 Default: 0/m);
  assertMatch(page, /^ {2}num-buffers +:.*\n.*\n +Unsigned Integer.* Default: 0/m);
  assertEquals(page.match(/^ {2}num-buffers/gm)?.length, 1);

  await make("uninstall");
  assert(!existsSync(library));
});
