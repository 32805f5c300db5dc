// A run whose output is its own input.
import { assert, assertEquals, assertRejects, assertStringIncludes } from "@std/assert";
import { relative } from "node:path";
import { pathToFileURL } from "node:url";
import { el, type Pipeline, PipelineError, sink, src } from "../../mod.ts";
import { ffmpeg, probe } from "../support/ffmpeg.ts";
import { scratch } from "../support/system.ts";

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
