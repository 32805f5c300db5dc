import { assert, assertEquals, assertStringIncludes, assertThrows } from "@std/assert";
import { bind, fn } from "../../ffi/core/library.ts";
import {
  Element,
  ElementFactory,
  GstError,
  LibraryError,
  Plugin,
  Registry,
  version,
} from "../../gst.ts";
import { scratch } from "../support/system.ts";
import { output } from "./support.ts";

Deno.test("a missing library is named with its package when it is first used", () => {
  const library = { file: "libgstabsent-1.0.so.0", debianPackage: "libgstabsent0" };
  const symbols = bind(library, { absent: fn("void") });
  const error = assertThrows(() => symbols.absent(), LibraryError, "apt install libgstabsent0");
  assertStringIncludes((error.cause as Error).message, library.file);
});

Deno.test("a plugin says what gst-inspect says", async () => {
  const report = await output("gst-inspect-1.0", "coreelements");
  const field = (label: string) => new RegExp(`^ +${label} +(.+)$`, "m").exec(report)![1];
  using plugin = Plugin.load("coreelements");
  assertEquals(
    [
      plugin.name,
      plugin.description,
      plugin.file,
      plugin.version,
      plugin.license,
      plugin.source,
      plugin.package,
      plugin.origin,
    ],
    [
      "Name",
      "Description",
      "Filename",
      "Version",
      "License",
      "Source module",
      "Binary package",
      "Origin URL",
    ].map(field),
  );
  assert(plugin.loaded);
  assertEquals(plugin.features().length, Number(/(\d+) features/.exec(report)![1]));
  assertEquals(Object.values(version()).join("."), plugin.version);
  assertThrows(() => Plugin.load("absent"), GstError, "not installed");
});

Deno.test("the registry lists and finds plugins and features", () => {
  assert(Registry.plugins().some(({ name }) => name === "playback"));
  assert(Registry.features().some(({ type }) => type === "GstTypeFindFactory"));
  assertEquals(Registry.findPlugin("app")?.name, "app");
  assertEquals([Registry.findPlugin("absent"), Registry.findFeature("absent")], [
    undefined,
    undefined,
  ]);

  using feature = Registry.findFeature("identity")!;
  assert(feature instanceof ElementFactory);
  assertEquals([feature.checkVersion(1, 14), feature.checkVersion(99)], [true, false]);
  feature.setRank("secondary");
  assertEquals(ElementFactory.find("identity")!.rank, 128);
  feature.setRank(0);
  assertThrows(() => feature.setRank(-1), RangeError);
});

Deno.test("a plugin is loaded from its file, or found by scanning", async () => {
  await using folder = await scratch();
  const flags = (await output("pkg-config", "--cflags", "--libs", "gstreamer-1.0")).split(/\s+/);
  for (const name of ["byfile", "byscan"]) {
    await Deno.mkdir(`${folder.path}/${name}`);
    await output(
      "cc",
      "-shared",
      "-fPIC",
      `-DNAME=${name}`,
      `${import.meta.dirname}/scripts/plugin.c`,
      "-o",
      `${folder.path}/${name}/libgst${name}.so`,
      ...flags,
    );
    assertEquals(ElementFactory.find(name), undefined);
  }
  using plugin = Plugin.loadFile(folder("byfile/libgstbyfile.so"));
  assertEquals(plugin.features().map(({ name }) => name), ["byfile"]);
  assert(Registry.scan(folder("byscan")));
  using element = Element.make("byscan");
  assertEquals(element.factoryName, "byscan");
  assertThrows(() => Plugin.loadFile(folder("absent.so")), GstError, "absent.so");
});

Deno.test("a factory gives its metadata, pads, protocols and properties", () => {
  using tee = ElementFactory.find("tee")!;
  assertEquals([tee.longName, tee.klass, tee.pluginName], [
    "Tee pipe fitting",
    "Generic",
    "coreelements",
  ]);
  assertEquals(tee.metadata().description, tee.description);
  assertEquals(tee.padTemplates().sort((a, b) => a.name.localeCompare(b.name)), [
    { name: "sink", direction: "sink", presence: "always", caps: "ANY" },
    { name: "src_%u", direction: "src", presence: "request", caps: "ANY" },
  ]);
  assertEquals(tee.uriProtocols(), undefined);
  assert(tee.properties().some(({ name }) => name === "allow-not-linked"));
  assertEquals(tee.make("fork").name, "fork");
  assertEquals(ElementFactory.find("filesink")!.uriProtocols(), {
    direction: "sink",
    protocols: ["file"],
  });
});

Deno.test("factories are filtered by kind, rank and caps, best first", () => {
  const filter = { klass: "Video/Encoder", minRank: "marginal", produces: "video/x-h264" } as const;
  const found = ElementFactory.list({ ...filter, accepts: "video/x-raw" });
  assert(found.some(({ name }) => name === "x264enc"));
  assert(!found.some(({ name }) => name === "vp8enc" || name === "h264parse"));
  const ranks = found.map(({ rank }) => rank);
  assertEquals(ranks, ranks.filter((rank) => rank >= 64).sort((a, b) => b - a));
  assertEquals(ElementFactory.list({ ...filter, accepts: "audio/x-raw" }), []);
});

Deno.test("an element is made for a URI", () => {
  using source = Element.fromUri("src", "file:///a%20b");
  assertEquals([source.factoryName, source.get("location")], ["filesrc", "/a b"]);
  assertThrows(() => Element.fromUri("sink", "absent://a"), GstError, "absent");
  assertThrows(() => Element.make("absent"), GstError, "absent");
});
