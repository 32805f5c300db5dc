// What a file can say, and the ways in which people write it.
import { assert, assertEquals, assertRejects } from "@std/assert";
import fc from "fast-check";
import { bin, el, launch, loadPipeline, OptionError, pipeline, sink, src } from "gstpipe";
import { stringify } from "yaml";
import { graphs } from "../../dsl/builders/handles.ts";
import { anyText } from "../launch/support/texts.ts";
import { DENO, denoRun, ROOT, scratch, succeed } from "../support/system.ts";
import { load, stepsOf } from "./support.ts";

const slate = src.image("/a/slate.png", { fps: 29.97, duration: "1:30", background: "#123" });
const BUILT = {
  steps: slate.caps({ format: ["I420", "NV12"], width: { min: 2, max: 64 }, level: "4", n: 4 })
    .queue({ leaky: "downstream" }).convert().resize({ width: 64 }).text("${a} $${b} 1.10")
    .overlay("/a/logo.png", { opacity: 0.5 }).audio("/a/song.mp3").to(sink.file("/a/out.mp4")),
  slides: src.slides([{ image: "/a/1.png", duration: "1s" }], { loop: true })
    .to(sink.hls("/a/i.m3u8"), sink.rtsp({ user: "7", password: "007" }), sink.device("/dev/v")),
  branches: src.camera().tee(sink.display(), (b) => b.text("no").to(sink.srt("srt://h.invalid:1")))
    .to((b) => b.tee(sink.fake()).to(sink.rtmp("rtmp://h.invalid/a/k"), sink.fake())),
  fallbacks: src.uri("rtsp://h.invalid/a", { audio: false }).fallback(src.test())
    .fallback(slate.text("true"), { timeout: "1s" }).to(sink.fake({ sync: true })),
  merge: src.merge([src.file("/a/b.mp4"), { from: src.fake().queue(), pad: { xpos: 3 } }], {
    into: el("compositor", { background: "black" }),
  }).to(el("fakesink")),
  properties: src.from(el("x", { file: "rel.txt", to: 1e21, steps: null, caps: { width: 2 } }))
    .pipe(el("y", { flags: ["a", "b"], matrix: [[1, 0.5]], big: 2n ** 63n, text: "", from: "~" }))
    .to(el("z", { "sink_0::xPos": -1, bin: true })),
  chains: pipeline(
    src.handler("file:///a").pipe(el("qtdemux", { name: "d" })),
    src.ref("d.video_0").linkAll().pipe(bin([src.from(el("queue"))], { type: "pipeline" }))
      .to(sink.ref("m.")),
    src.from(el("mp4mux", { name: "m" })).to(sink.handler("file:///b")),
  ),
  launch: launch("a .src ! video/x-raw ! .sink b @preset=fast x=0x10 ( name=c d ! e ) playbin"),
};

for (const [name, built] of Object.entries(BUILT)) {
  Deno.test(`toJSON loads back as the same graph: ${name}`, async () => {
    for (const text of [JSON.stringify(built, null, "\t"), stringify(built.toJSON())]) {
      assertEquals(graphs.get(await load(text)), graphs.get(built));
    }
  });
}

Deno.test("any text survives toJSON, and survives being a variable's value", async () => {
  await fc.assert(
    fc.asyncProperty(anyText, fc.constantFrom("", "${x}", "$${", "$"), async (start, end) => {
      const built = src.test().text(start + end).to(el("x", { location: end + start }));
      assertEquals(String(await load(JSON.stringify(built))), String(built));
      const file = "from: test\nsteps:\n- text: ${a}\nto:\n  element: x\n  location: ${b}";
      assertEquals(String(await load(file, { a: start + end, b: end + start })), String(built));
    }),
    { seed: 6, numRuns: 150 },
  );
});

Deno.test("every version 1 file still gives its graph", async () => {
  const folder = Deno.realPathSync(`${ROOT}/tests/file/v1`);
  const names = [...Deno.readDirSync(folder)].map(({ name }) => name)
    .filter((name) => /^\w+\.(yaml|json)$/.test(name));
  assert(names.length >= 4);
  for (const name of names) {
    const expected = Deno.readTextFileSync(`${folder}/${name.replace(/\w+$/, "expected.json")}`);
    assertEquals(
      (await loadPipeline(`${folder}/${name}`)).toJSON(),
      JSON.parse(expected.replaceAll("<folder>", folder)),
    );
  }
});

Deno.test("a file gives the same pipeline however it was saved", async () => {
  const text = "# Zürich\nfrom: test\nsteps:\n  - text: |-\n      Grüße\n      😀\nto: fake\n";
  const expected = String(src.test().text("Grüße\n😀").to(sink.fake()));
  const utf16 = (content: string) =>
    new Uint8Array(Uint16Array.from(content.split(""), (unit) => unit.charCodeAt(0)).buffer);
  const swapped = (bytes: Uint8Array) => bytes.map((_, index) => bytes[index ^ 1]);
  const forms = [
    `\ufeff${text}`,
    ...["\r\n", "\r", "\r\r\n"].map((end) => text.replaceAll("\n", end)),
    ...[utf16(text), utf16(`\ufeff${text}`)].flatMap((bytes) => [bytes, swapped(bytes)]),
    `%YAML 1.1\n---\n${text}...\n`,
    `---\n${text}---\n`,
  ];
  for (const form of forms) assertEquals(String(await load(form)), expected);
});

Deno.test("a value is read as what its place needs", async () => {
  for (const text of ["no", "1.10", "007", "1e3", "true", "nullable", "12:30", "2026-01-02"]) {
    assertEquals(await stepsOf(`- text: ${text}`), [{ text }]);
  }
  assertEquals(await stepsOf('- text: "null"'), [{ text: "null" }]);
  assertEquals(await stepsOf('- { text: a, x: "-3", size: "1.5", outline: Off, font: 12 }'), [
    { text: "a", x: -3, size: 1.5, outline: false, font: "12" },
  ]);
  assertEquals(await stepsOf('- caps: { width: "640", fps: 29.97, level: "4", n: 4 }'), [
    { caps: { width: 640, fps: 29.97, level: "4", n: 4 } },
  ]);
  assertEquals(await stepsOf("- { element: x, a: 1.10, b: 18446744073709551615, c: 3, d: no }"), [
    { element: "x", a: "1.10", b: "18446744073709551615", c: 3, d: "no" },
  ]);
});

Deno.test("variables fill text, numbers and booleans, and are never read again", async () => {
  const head = "vars: { n: 4, edge: no, other: '${n}', required: }";
  const steps = "- text: ${other} ${ n } $${n} ${required} ${undeclared}\n  x: ${n}\n" +
    '  outline: ${edge}\n- caps: { field: "${n}" }';
  assertEquals(await stepsOf(steps, { required: "a: [b] # c", undeclared: "${n}" }, head), [
    { text: "$${n} 4 $${n} a: [b] # c $${n}", x: 4, outline: false },
    { caps: { field: 4 } },
  ]);
  assertEquals(await stepsOf(steps, { n: "-7", edge: true, required: 1, undeclared: "" }, head), [
    { text: "$${n} -7 $${n} 1 ", x: -7, outline: true },
    { caps: { field: -7 } },
  ]);
});

Deno.test("paths start at the file's real folder, and properties stay as written", async () => {
  await using dir = await scratch();
  Deno.mkdirSync(dir("jobs/today"), { recursive: true });
  Deno.symlinkSync(dir("jobs/today"), dir("link"));
  Deno.writeTextFileSync(
    dir("link/a b.yaml"),
    "from: { image: ../a.png }\nto: [{ file: ./b.png }, { element: filesink, location: c.raw }]",
  );
  const jobs = Deno.realPathSync(dir("jobs"));
  const expected = src.image(`${jobs}/a.png`)
    .to(sink.file(`${jobs}/today/b.png`), el("filesink", { location: "c.raw" }));
  for (const path of [dir("link/a b.yaml"), new URL(`file://${dir("link/a%20b.yaml")}`)]) {
    assertEquals((await loadPipeline(path)).toJSON(), expected.toJSON());
  }
});

Deno.test("loading needs only to read the file, and ignores yaml's debugging switches", async () => {
  await using dir = await scratch();
  Deno.writeTextFileSync(dir("a.yaml"), "from: test\nto: fake");
  Deno.writeTextFileSync(
    dir("script.ts"),
    'import { loadPipeline } from "gstpipe";\nconsole.log(String(await loadPipeline("a.yaml")));',
  );
  for (const permission of ["--allow-read=a.yaml", "--allow-all"]) {
    const { stdout } = await succeed(DENO, denoRun(dir("script.ts"), [permission]), {
      cwd: dir.path,
      env: { LOG_TOKENS: "1", LOG_STREAM: "1" },
    });
    assertEquals(stdout, `${src.test().to(sink.fake())}\n`);
  }
});

Deno.test("wrong arguments are option errors", async () => {
  // @ts-expect-error: a variable holds one value.
  await assertRejects(() => loadPipeline("a.yaml", { vars: { a: [] } }), OptionError, "vars.a");
  // @ts-expect-error: no such option.
  await assertRejects(() => loadPipeline("a.yaml", { var: {} }), OptionError, '"var"');
  await assertRejects(() => loadPipeline(""), OptionError, "must not be empty");
});
