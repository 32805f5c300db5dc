// Common mistakes are told what to write: by the real compiler, and again when they run.
import { assertEquals, assertStringIncludes } from "@std/assert";
import { snippets } from "../../cli/inspect/element_page.ts";
import { ElementFactory, init } from "../../ffi/mod.ts";
import { DENO, ROOT, scratch, spawn, spawnScript } from "../support/system.ts";

const merged = (input: string) =>
  `src.merge([src.test(), ${input}], { into: el.compositor() }).to(sink.fake()).check()`;

const MISTAKES: [code: string, compiler: string, run: string][] = [
  ['src.test().to("out.mp4")', "write .to(sink.file(path))", 'Write .to(sink.file("out.mp4"))'],
  ['src.test().tee("out.mp4")', "write .tee(sink.file(path))", 'Write .tee(sink.file("out.mp4"))'],
  ["src.test().run()", ".to(sink.file(path)).run()", 'Write .to(sink.file("out.mp4")).run()'],
  ["src.test().start({})", "End the chain first", 'Write .to(sink.file("out.mp4")).start()'],
  ["src.test().check()", "End the chain first", 'Write .to(sink.file("out.mp4")).check()'],
  ['src.image("a.png", { duration: 5 })', "its unit, such as '5s'", 'a unit, such as "40ms", "5s"'],
  ["src.test().countdown(5)", "its unit, such as '5s'", 'a unit, such as "40ms", "5s"'],
  [
    merged("{ from: src.test(), pad: { x: 20 } }"),
    "This pad has no x. Write one of xpos, ypos, width, height, alpha",
    'has no property "x". Did you mean "xpos"?',
  ],
  [
    merged("{ from: src.test(), xpos: 20 }"),
    "Write { from, pad: { xpos } }",
    "Write { from, pad: { xpos } }",
  ],
];

/** What the compiler says of each of these lines that it refuses, by its index. */
async function complaints(lines: readonly string[]): Promise<Map<number, string>> {
  await using folder = await scratch();
  const head = 'import { el, type MergeInput, sink, src } from "gstpipe";';
  Deno.writeTextFileSync(folder("script.ts"), [head, ...lines].join(";\n"));
  const { code, stderr } = await spawn(DENO, [
    "check",
    `--config=${ROOT}/deno.json`,
    folder("script.ts"),
  ]).result;
  // The message comes before the line that is quoted, which must not be taken for advice.
  const errors = [...stderr.matchAll(/^TS\d+ ([^]*?)\n.*\n *[~^]+\n +at .*script\.ts:(\d+)/gm)];
  assertEquals(errors.length, stderr.match(/^TS\d+ /gm)?.length ?? 0, stderr);
  assertEquals(code === 0, errors.length === 0, stderr);
  return new Map(errors.map(([, message, line]) => [Number(line) - 2, message]));
}

const RIGHT = [
  'const time: string = "5s"; src.test({ duration: time })',
  "const inputs: MergeInput[] = [src.test()]; src.merge(inputs, { into: el.compositor() })",
  "src.merge([1, 2].map((xpos) => ({ from: src.test(), pad: { xpos } })), { into: el.compositor() })",
  merged('{ from: src.test(), pad: { name: "sink_3", zorder: 1, "sizing-policy": "none" } }'),
  'src.merge([{ from: src.test(), pad: { any: 1 } }], { into: el("nvcompositor") })',
];

Deno.test("the compiler says what to write, and takes what is right", async () => {
  const said = await complaints([...MISTAKES.map(([code]) => code), ...RIGHT]);
  assertEquals([...said].filter(([index]) => index >= MISTAKES.length), []);
  MISTAKES.forEach(([, advice], index) => assertStringIncludes(said.get(index) ?? "", advice));
});

Deno.test("a script that is not type-checked is told the same", async () => {
  await using folder = await scratch();
  const tries = MISTAKES.map(([code]) =>
    `try { await ${code}; console.log(); } catch (error) { console.log(error.message); }`
  );
  const { stdout } = await spawnScript(folder.path, tries.join("\n")).result;
  const said = stdout.split("\n");
  MISTAKES.forEach(([, , advice], index) => assertStringIncludes(said[index], advice));
});

Deno.test("inspect offers the typed call, and the compiler takes it", async () => {
  init();
  const names = "videoflip x264enc queue input-selector 3gppmux filesrc fakesink volume capsfilter";
  const scripts = names.split(" ").map((name) => {
    using factory = ElementFactory.find(name)!;
    return snippets(factory).script;
  });
  assertStringIncludes(scripts[0], ".pipe(el.videoflip({ ");
  assertStringIncludes(scripts[3], '.pipe(el["input-selector"](');
  const lines = scripts.map((script) => script.replace(/^\./, "src.fake()."));
  assertEquals(await complaints(lines), new Map());
});
