import { assert, assertEquals } from "@std/assert";
import { C, ENUMS, LAYOUT, PAD_PRESENCE } from "../../ffi/core/abi.ts";
import { INSTRUCTIONS } from "../../ffi/objects/probe_callback.ts";
import { scratch, spawn } from "../support/system.ts";
import { output } from "./support.ts";

const HEADERS = [
  "dlfcn.h",
  "poll.h",
  "stddef.h",
  "stdio.h",
  "sys/epoll.h",
  "sys/eventfd.h",
  "sys/mman.h",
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
  const lines = (await output(folder("abi"))).split("\n");
  assertEquals(Object.fromEntries(lines.map((line) => line.split("="))), expected);
});

Deno.test("every declared function exists in its library", async () => {
  for await (const { name } of Deno.readDir(new URL("../../ffi/symbols", import.meta.url))) {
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

const hasQemu = await output("sh", "-c", "command -v qemu-aarch64 || true") !== "";

/** An arm64 program that calls `callback` with descriptor 1, then exits with its result. */
function arm64Program(callback: number[]): Uint8Array {
  const start = [
    0xd2800022, // mov x2, #1
    0x94000003, // bl callback
    0xd2800ba8, // mov x8, #SYS_exit
    0xd4000001, // svc #0
  ];
  const [base, headers] = [0x400000, 120];
  const size = headers + 4 * start.length + callback.length;
  // In 32-bit words: the ELF header of an executable for machine 183, and one segment to load.
  const elf = [
    0x464c457f,
    0x010102,
    0,
    0,
    183 << 16 | 2,
    1,
    base + headers,
    0,
    64,
    0,
    0,
    0,
    0,
    56 << 16 | 64,
    1,
    0,
  ];
  const segment = [1, 5, 0, 0, base, 0, base, 0, size, 0, size, 0, 0x1000, 0];
  return Uint8Array.of(
    ...new Uint8Array(Uint32Array.of(...elf, ...segment, ...start).buffer),
    ...callback,
  );
}

Deno.test(
  "the probe callback for arm64 writes a 1 and returns OK",
  { ignore: !hasQemu },
  async () => {
    await using folder = await scratch();
    await Deno.writeFile(folder("probe"), arm64Program(INSTRUCTIONS.aarch64.flat()), {
      mode: 0o755,
    });
    const { code, bytes } = await spawn("qemu-aarch64", [folder("probe")]).result;
    assertEquals([code, [...bytes]], [C.GST_PAD_PROBE_OK, [1, 0, 0, 0, 0, 0, 0, 0]]);
  },
);
