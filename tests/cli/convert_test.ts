// print and import.
import { assert, assertEquals, assertMatch } from "@std/assert";
import fc from "fast-check";
import { yamlOf } from "../../cli/commands/import.ts";
import { scriptOf } from "../../cli/import/script.ts";
import { compile } from "../../dsl/compiler/compile.ts";
import { loadSource } from "../../dsl/file/load.ts";
import { decode } from "../../dsl/file/text.ts";
import { graphFromLines } from "../../dsl/builders/from_launch.ts";
import type { Graph } from "../../dsl/calls/graph.ts";
import { parseLaunch } from "../../dsl/launch/parse.ts";
import { parseShellLine } from "../../dsl/launch/shell.ts";
import { el, loadPipeline, pipeline, src } from "../../mod.ts";
import { PASTED_LINES } from "../launch/support/corpus.ts";
import { descriptions } from "../launch/support/descriptions.ts";
import { realPipeline } from "../launch/support/real.ts";
import { ffmpeg, probe } from "../support/ffmpeg.ts";
import { DENO, denoRun, ROOT, spawn, succeed } from "../support/system.ts";
import { workshop } from "./support.ts";

const graphOf = (text: string) => graphFromLines(parseLaunch(text));
const PASTED = PASTED_LINES.map((line) => graphFromLines(parseShellLine(line).lines));

async function throughYaml(graph: Graph): Promise<Graph> {
  const source = decode("f", new TextEncoder().encode(yamlOf(graph)));
  return (await loadSource(source, "/", new Map())).graph;
}

Deno.test("a pasted line's file loads as the line's own graph", async () => {
  for (const graph of PASTED) assertEquals(await throughYaml(graph), graph);
});

Deno.test("GStreamer builds the same pipeline from a generated line and from its file", async () => {
  await fc.assert(
    fc.asyncProperty(descriptions, async (text) => {
      const { launch } = compile(await throughYaml(graphOf(text)));
      assertEquals(realPipeline(launch), realPipeline(text));
    }),
    { seed: 6, numRuns: 100 },
  );
});

Deno.test("a property that would be misread keeps its name behind a dot", async () => {
  for (const text of ["a fpsRange=30", "a element=b", "( bin=a b )", "a __proto__=1"]) {
    await using dir = await workshop({ "a.yaml": yamlOf(graphOf(text)) });
    assertEquals(String(await loadPipeline(dir("a.yaml"))), text);
  }
  assert(scriptOf(graphOf("a fpsRange=30")).includes('{ ".fpsRange": 30 }'));
  assertEquals(String(pipeline(src.from(el("a", { ".fpsRange": 30 })))), "a fpsRange=30");
});

Deno.test("a line's script type-checks and gives the same launch string", async () => {
  const generated = fc.sample(descriptions, { seed: 6, numRuns: 40 }).map(graphOf);
  const graphs = [...PASTED, ...generated];
  await using dir = await workshop({
    ...Object.fromEntries(graphs.map((graph, index) => [`${index}.ts`, scriptOf(graph)])),
    "all.ts": graphs.map((_, index) => `import { job as j${index} } from "./${index}.ts";\n`)
      .join("") + `console.log(JSON.stringify([${graphs.map((_, at) => `j${at}`)}].map(String)));`,
  });
  const { stdout } = await succeed(DENO, denoRun(dir("all.ts"), ["--check"]));
  assertEquals(JSON.parse(stdout), graphs.map((graph) => compile(graph).launch));
});

Deno.test("import then print gives a line that writes what the original does", async () => {
  const line = String.raw`$ gst-launch-1.0 -q videotestsrc num-buffers=2 pattern=18 ! \
    'video/x-raw, width=(int)64, height=32' ! textoverlay text='a ${"$"}{b} c: #1' ! tee name=t \
    t. ! queue ! filesink location="it's here.raw" t. ! queue ! fakesink`;
  await using dir = await workshop({ "line.txt": line });
  const { code, stderr } = await dir.shell(`
    tail -c +3 line.txt | sh; mv "it's here.raw" original.raw
    gstpipe import - < line.txt | gstpipe print - | sh; cmp original.raw "it's here.raw"
    gstpipe import gst-launch-1.0 -v fakesrc num-buffers=1 ! filesink 'location=a b' --ts > a.ts
  `).result;
  assertEquals(code, 0, stderr);
  assertMatch(stderr, /Left out gst-launch's own options: -q\n/);
  await succeed(DENO, denoRun("a.ts"), { cwd: dir.path });
  assert(dir.list().includes("a b"));
});

Deno.test("a printed line runs with the path that print names, on video with no audio", async () => {
  await using dir = await workshop({
    "a.yaml": `from: { file: mute.mp4 }
steps: [overlay: slate.png, text: "it's $5 ! \`x\`"]
to: { file: "a 'b'.mkv" }`,
  });
  await ffmpeg("-f", "lavfi", "-i", "testsrc=d=0.4", "-pix_fmt", "yuv420p", dir("mute.mp4"));
  const { stdout, stderr } = await dir.succeed("print", "a.yaml");
  const [setting] = /export GST_PLUGIN_PATH=.*/.exec(stderr)!;
  await succeed("sh", ["-c", `${setting}\nexec ${stdout}`]);
  assertEquals((await probe(dir("a 'b'.mkv"))).frames, 10);
});

Deno.test("print keeps secrets in the line only, and works without GStreamer", async () => {
  await using dir = await workshop({
    "a.yaml": "from: { element: nosuchsrc, location: 'rtsp://a:S3CRET@h.invalid/' }\nto: fake",
  });
  const here = await dir.succeed("print", "a.yaml");
  assertMatch(here.stdout, /^gst-launch-1\.0 -e nosuchsrc location=rtsp:\/\/a:S3CRET@/);
  assertMatch(here.stderr, /^warning: a\.yaml:1:18: There is no element "nosuchsrc"/);
  assert(!here.stderr.includes("S3CRET"));
  const main = denoRun(`${ROOT}/cli/main.ts`, ["--allow-read"]);
  const bare = await spawn(DENO, [...main, "print", dir("a.yaml")]).result;
  assertEquals([bare.code, bare.stdout], [0, here.stdout]);
  const run = await spawn(DENO, [...main, "run", dir("a.yaml")]).result;
  assertEquals(run.code, 1);
  assertMatch(run.stderr, /^error: .*--allow-ffi.*\n$/);
});
