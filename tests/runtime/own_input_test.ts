// A run whose output is its own input.
import { assert, assertEquals, assertRejects, assertStringIncludes } from "@std/assert";
import { relative } from "node:path";
import { pathToFileURL } from "node:url";
import { CheckError, el, launch, type Pipeline, PipelineError, sink, src } from "../../mod.ts";
import { ffmpeg, probe } from "../support/ffmpeg.ts";
import { DENO, denoRun, ROOT, scratch, spawn } from "../support/system.ts";

async function withOriginal() {
  const folder = await scratch();
  const path = folder("my film.mkv");
  await ffmpeg(
    ..."-f lavfi -i testsrc=s=64x48:r=10 -f lavfi -i sine=r=8000 -t 20".split(" "),
    path,
  );
  assertEquals((await probe(path)).frames, 200);
  const bytes = Deno.readFileSync(path);
  return Object.assign(folder, {
    original: path,
    assertKept: () => assertEquals(Deno.readFileSync(path), bytes),
  });
}

/** Holds a chain to the clock, so that it cannot end before it is stopped. */
const paced = el.identity({ sync: true });

async function stopped(job: Pipeline, options = {}) {
  return await (await job.start({ onWarning() {}, ...options })).stop();
}

Deno.test("a stopped run does not replace its input, by any name", async () => {
  await using folder = await withOriginal();
  const { original } = folder;
  Deno.symlinkSync("my film.mkv", folder("link.mkv"));
  Deno.linkSync(original, folder("hard.mkv"));
  const uri = pathToFileURL(original).href;
  const cases = [
    [src.file(original), original],
    [src.file(relative(".", original)), original],
    [src.file(folder("link.mkv")), original],
    [src.file(folder("hard.mkv")), original],
    [src.file(original), folder("link.mkv")],
    [src.uri(uri), original],
    [src.test({ width: 64, height: 48 }).audio(original), original],
    [
      src.from(el.filesrc({ location: original })).pipe(el.decodebin(), el.videoconvert()),
      original,
    ],
    [
      src.from(el.splitfilesrc({ location: folder("my*m.mkv") })).pipe(
        el.decodebin(),
        el.videoconvert(),
      ),
      original,
    ],
  ] as const;
  const names = await Promise.all(cases.map(async ([chain, output]) => {
    const { outputs: [name], warnings } = await stopped(chain.pipe(paced).to(sink.file(output)));
    assert(warnings.some(({ message }) => message.endsWith(`The result is in "${name}".`)));
    assert((await probe(name)).frames > 0);
    return name;
  }));
  folder.assertKept();
  assertEquals(new Set(names).size, cases.length);
  assert(names.includes(folder("my film.partial.mkv")));
  assertEquals(folder.list().length, cases.length + 3);
});

Deno.test("a stopped run replaces a file that it does not read", async () => {
  await using folder = await withOriginal();
  Deno.copyFileSync(folder.original, folder("copy.mkv"));
  const job = src.file(folder.original).pipe(paced).to(sink.file(folder("copy.mkv")));
  assertEquals((await stopped(job)).outputs, [folder("copy.mkv")]);
  assert((await probe(folder("copy.mkv"))).frames < 200);
});

Deno.test("a strict run that would have to spare its input writes nothing", async () => {
  await using folder = await withOriginal();
  const job = src.file(folder.original, { audio: false }).pipe(paced).to(
    sink.file(folder.original),
  );
  const error = await assertRejects(() => stopped(job, { strict: true }), PipelineError);
  assertStringIncludes(error.message, "is also an input");
  folder.assertKept();
  assertEquals(folder.list(), ["my film.mkv"]);
});

Deno.test("a stopped run does not replace the file whose frames the script feeds it", async () => {
  await using folder = await withOriginal();
  const stop = new AbortController();
  async function* copied() {
    for await (const frame of src.file(folder.original).caps({ format: "RGB" }).frames()) {
      yield frame.data.slice();
      stop.abort();
    }
  }
  const { outputs } = await src.frames(copied(), { format: "RGB", width: 64, height: 48 })
    .to(sink.file(folder.original)).run({ signal: stop.signal, onWarning() {} });
  assertEquals(outputs, [folder("my film.partial.mkv")]);
  folder.assertKept();
});

Deno.test("a damaged input is not replaced by what could be read of it", async () => {
  await using folder = await withOriginal();
  const path = folder.original;
  Deno.truncateSync(path, Math.floor(Deno.statSync(path).size / 2));
  const bytes = Deno.readFileSync(path);
  const { outputs } = await src.file(path).to(sink.file(path)).run({ onWarning() {} });
  assertEquals(outputs, [folder("my film.partial.mkv")]);
  assertEquals(Deno.readFileSync(path), bytes);
});

Deno.test("a plain sink that would empty an input is refused", async () => {
  await using folder = await withOriginal();
  Deno.symlinkSync("my film.mkv", folder("link"));
  const job = launch(`filesrc location="${folder.original}" ! filesink location=${folder("link")}`);
  await assertRejects(() => job.run(), CheckError, "would be emptied before it is read");
  folder.assertKept();
  await launch("filesrc location=/dev/null ! filesink location=/dev/null").check();
});

Deno.test("print refuses a line that would empty its input", async () => {
  await using folder = await withOriginal();
  Deno.symlinkSync("my film.mkv", folder("link.mkv"));
  async function print(output: string, permissions?: string[]) {
    const job = src.file("my film.mkv").to(sink.file(output));
    Deno.writeTextFileSync(folder("job.json"), JSON.stringify(job));
    const args = [...denoRun(`${ROOT}/cli/main.ts`, permissions), "print", "job.json"];
    return await spawn(DENO, args, { cwd: folder.path }).result;
  }
  for (const refused of [await print("link.mkv"), await print("my film.mkv", ["-R=job.json"])]) {
    assertEquals([refused.code, refused.stdout], [2, ""]);
    assertStringIncludes(refused.stderr, "would be emptied before it is read");
  }
  assertStringIncludes((await print("other.mkv")).stdout, "other.mkv");
});
