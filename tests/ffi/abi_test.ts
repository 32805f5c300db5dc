import { assert, assertEquals } from "@std/assert";
import { C, ENUMS, LAYOUT, PAD_PRESENCE } from "../../ffi/core/abi.ts";
import { scratch } from "../support/system.ts";
import { output } from "./support.ts";

const HEADERS = [
  "dlfcn.h",
  "errno.h",
  "poll.h",
  "signal.h",
  "stddef.h",
  "stdio.h",
  "unistd.h",
  "sys/epoll.h",
  "sys/eventfd.h",
  "sys/prctl.h",
  "gst/gst.h",
  "gst/pbutils/pbutils.h",
  "gst/video/video.h",
];

/** Every assumption, as a C expression and the value that it should have. */
function assumptions(): Record<string, string> {
  const all: [string, number | bigint][] = Object.entries(C);
  for (const [struct, members] of Object.entries(LAYOUT)) {
    const type = /^[a-z]/.test(struct) ? `struct ${struct}` : struct;
    for (const [member, offset] of Object.entries(members)) {
      all.push([member === "sizeof" ? `sizeof(${type})` : `offsetof(${type}, ${member})`, offset]);
    }
  }
  for (const [prefix, members] of [...Object.entries(ENUMS), ["GST_PAD", PAD_PRESENCE] as const]) {
    for (const [name, value] of Object.entries(members)) {
      all.push([`${prefix}_${name.toUpperCase().replaceAll("-", "_")}`, value]);
    }
  }
  // The flag in the top bit is negative in C.
  const comparable = (name: string) => name === "G_PARAM_DEPRECATED" ? `(guint) ${name}` : name;
  return Object.fromEntries(
    all.map(([name, value]) => [comparable(name), String(BigInt.asIntN(64, BigInt(value)))]),
  );
}

Deno.test("every struct offset and constant matches compiled C", async () => {
  await using folder = await scratch();
  const expected = assumptions();
  const source = [
    ...HEADERS.map((header) => `#include <${header}>`),
    "int main(void) {",
    ...Object.keys(expected).map((it) => `printf("${it}=%lld\\n", (long long) (${it}));`),
    "}",
  ];
  await Deno.writeTextFile(folder("abi.c"), source.join("\n"));
  const flags = await output("pkg-config", "--cflags", "gstreamer-pbutils-1.0");
  await output("cc", folder("abi.c"), "-o", folder("abi"), ...flags.split(/\s+/));
  const lines = (await output(Deno.env.get("GSTPIPE_TEST_EMULATOR") ?? "env", folder("abi"))).split(
    "\n",
  );
  assertEquals(Object.fromEntries(lines.map((line) => line.split("="))), expected);
});

Deno.test("every declared function exists in its library", async () => {
  for await (const { name } of Deno.readDir(new URL("../../ffi/symbols", import.meta.url))) {
    // Deno binds all of that table at once, so any use of it checks it.
    if (name === "own_plugin.ts") continue;
    const module = await import(`../../ffi/symbols/${name}`);
    const table = module[name.replace(".ts", "")];
    // A name becomes the table's own only once it is used; until then its prototype has it.
    const symbols = Object.keys(Object.getPrototypeOf(table));
    assert(symbols.length > 0, name);
    for (const symbol of symbols) {
      if (symbol === "gst_value_deserialize_with_pspec") continue;
      assertEquals(typeof table[symbol], "function", symbol);
    }
  }
});
