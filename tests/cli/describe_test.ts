// graph, inspect, schema and doctor.
import { assert, assertEquals, assertMatch, assertStringIncludes } from "@std/assert";
import { parse } from "yaml";
import { snippets } from "../../cli/inspect/element_page.ts";
import { compile } from "../../dsl/compiler/compile.ts";
import { loadSource } from "../../dsl/file/load.ts";
import { Source } from "../../dsl/file/source.ts";
import { ElementFactory, init, Registry } from "../../ffi/mod.ts";
import { checkElements } from "../../runtime/check/elements.ts";
import { lacksOpenH264 } from "../support/gstreamer.ts";
import { DENO, ROOT, spawn } from "../support/system.ts";
import { MAIN, workshop } from "./support.ts";

const DRAWN = String.raw`from: { element: videotestsrc, name: a }
steps:
  - { element: textoverlay, text: '"]; \N &lt; <b>_é_' }
  - { bin: [from: { element: queue }], name: inner }
to:
  - rtmp: rtmp://h.invalid/app/S3CRETKEY
  - rtsp: { user: a, password: S3CRET }`;

Deno.test("graph draws text as text, and no secret", async () => {
  await using dir = await workshop({ "a.yaml": DRAWN });
  const draw = async (...format: string[]) => {
    const { stdout } = await dir.succeed("graph", "a.yaml", ...format);
    assert(!stdout.includes("S3CRET") && stdout.includes("retrysink"), stdout);
    return stdout;
  };
  const [dot, mermaid, svg] = [
    await draw(),
    await draw("--format=mermaid"),
    await draw("--format=svg"),
  ];
  assertStringIncludes(svg, String.raw`>text=&quot;]; \N &amp;lt; &lt;b&gt;_é_<`);
  assertStringIncludes(svg, 'class="cluster"');
  assertStringIncludes(mermaid, 'text=#34;#93;#59; #92;N #38;lt#59; #60;b#62;#95;é#95;"]');
  const arrows = dot.match(/ -> /g)!.length;
  assertEquals([svg.match(/class="edge"/g)!.length, mermaid.match(/ -->/g)!.length], [
    arrows,
    arrows,
  ]);

  const bare = await spawn(DENO, [...MAIN, "graph", dir("a.yaml"), "--format=svg"], {
    env: { PATH: dir.path },
  }).result;
  assertEquals(bare.code, 1);
  assertStringIncludes(bare.stderr, "apt install graphviz");
});

Deno.test("inspect describes an element, searches, and offers the nearest name", async () => {
  await using dir = await workshop();
  const { stdout } = await dir.succeed("inspect", "staticimagesrc");
  assertMatch(stdout, /^ {2}src +output +video\/x-raw$/m);
  assertMatch(stdout, /^ {2}fit \(enum, default stretch.*One of: stretch, contain, cover/ms);
  assertStringIncludes(stdout, "from:\n  element: staticimagesrc\n");
  assertMatch((await dir.succeed("inspect", "h.264", "encoder")).stdout, /^x264enc +x264/m);
  const typo = await dir.gstpipe("inspect", "videoflop");
  assertEquals(typo.code, 2);
  assertStringIncludes(typo.stderr, 'Did you mean "videoflip"?');
});

Deno.test("inspect's snippets load, and their elements take them", async () => {
  const names = "videotestsrc filesrc queue x264enc volume compositor fakesink mp4mux decodebin";
  for (const name of names.split(" ")) {
    using factory = ElementFactory.find(name)!;
    const file = JSON.stringify({ from: "fake", to: "fake", ...parse(snippets(factory).yaml) });
    const { elements } = compile((await loadSource(new Source("f", file), "/", new Map())).graph);
    assert(elements.some(({ make }) => "factory" in make && make.factory === name));
    using held = new DisposableStack();
    assertEquals((await checkElements({ elements }, held)).problems, []);
  }
});

Deno.test("schema prints the committed schema", async () => {
  await using dir = await workshop();
  assertEquals(
    JSON.parse((await dir.succeed("schema")).stdout),
    JSON.parse(Deno.readTextFileSync(`${ROOT}/pipeline.schema.json`)),
  );
});

Deno.test("doctor names the chosen encoder, and the packages for what is missing", {
  ignore: lacksOpenH264(),
}, async () => {
  await using dir = await workshop();
  const whole = await dir.succeed("doctor");
  assertMatch(whole.stdout, /GStreamer 1\.\d+.*libgststaticimagesrc\.so.*MP4 files +ok/s);

  // A machine with only a few plugins: first with the second-best encoder, and then with none.
  init();
  Deno.mkdirSync(dir("plugins"));
  for (const name of ["coreelements", "videotestsrc", "isomp4", "openh264"]) {
    using plugin = Registry.findPlugin(name)!;
    Deno.symlinkSync(plugin.file!, dir(`plugins/libgst${name}.so`));
  }
  const env = { GST_PLUGIN_SYSTEM_PATH_1_0: dir("plugins"), GST_REGISTRY_1_0: dir("registry") };
  const some = await dir.shell("gstpipe doctor", env).result;
  assertEquals(some.code, 0, some.stderr);
  assertMatch(some.stdout, /H\.264 +openh264enc\n +not installed: [^:]*x264enc/);
  assertMatch(some.stdout, /Text and logos +needs .*videoconvert/);
  assertMatch(some.stdout, /sudo apt install .*gstreamer1\.0-x\n$/);
  Deno.removeSync(dir("plugins/libgstopenh264.so"));
  const none = await dir.shell("gstpipe doctor", env).result;
  assertEquals(none.code, 1);
  assertMatch(none.stdout, /H\.264 +none.*gstreamer1\.0-plugins-ugly/s);
});
