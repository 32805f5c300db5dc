// What is made again, and what is left as it is.
import { assert, assertEquals, assertMatch } from "@std/assert";
import { RowChecker } from "../../cli/batch/check.ts";
import { makeRow } from "../../cli/batch/make.ts";
import { RowRecord } from "../../cli/batch/record.ts";
import { assertColor, picture, probe, writePng } from "../support/ffmpeg.ts";
import { succeed, until } from "../support/system.ts";
import { CARD, cells, studio } from "./support.ts";

const ROW = cells({ name: "a" });
const make = (checker: RowChecker, { row = ROW, strict = false } = {}) =>
  makeRow(checker, row, { strict, force: false, onBegin() {} });
const isDone = async (checker: RowChecker, row = ROW) =>
  RowRecord.of(await checker.check(row)).read({ strict: false }) !== undefined;

Deno.test("a second run makes only the rows that are new, changed or missing", async () => {
  await using dir = await studio({ "a.csv": "name,color\na,red\nb,red\nc,\nd,red\ngone,red" });
  assertEquals((await dir.batch()).statuses, "made made made made made");
  const inode = () => Deno.statSync(dir("out/c.mp4")).ino;
  const before = inode();

  Deno.removeSync(dir("out/d.mp4"));
  dir.write("a.csv", "note,color,name\n1,red,new\n2,red,d\n3,red,c\n4,blue,b\n5,red,a");
  assertEquals((await dir.batch()).statuses, "made made skipped made skipped");
  assertColor((await picture(dir("out/b.mp4"))).at(8, 8), [0, 0, 255]);
  assertEquals(dir.made(), ["a.mp4", "b.mp4", "c.mp4", "d.mp4", "gone.mp4", "new.mp4"]);
  assertEquals(inode(), before);

  assertEquals((await dir.batch("--force")).statuses, "made made made made made");
  assert(inode() !== before);
});

Deno.test("a change to the pipeline counts, and one to a comment or the folder's name does not", async () => {
  await using dir = await studio();
  const file = CARD.replace(/steps.*/, "steps: { overlay: slate.png }");
  assertEquals((await make(await dir.checker(file))).status, "made");
  assert(await isDone(await dir.checker(`# A card\n${file}`)));
  assert(!await isDone(await dir.checker(file.replace("200ms", "240ms"))));
  assert(!await isDone(await dir.checker(file.replace("red", "blue"))));
  assert(!await isDone(await dir.checker(file, "color=blue")));

  // As on a machine that has the same storage in another place.
  await using other = await studio();
  Deno.renameSync(other.path, `${dir.path}.old`);
  Deno.renameSync(dir.path, other.path);
  Deno.renameSync(`${dir.path}.old`, dir.path);
  assert(await isDone(await other.checker(file)));
});

Deno.test("a change to any kind of input counts", async () => {
  await using dir = await studio({ "a.srt": "1\n00:00:00,000 --> 00:00:01,000\na\n" });
  Deno.mkdirSync(dir("out"));
  await writePng(dir("a.png"), 64, 64, () => [200, 30, 40]);
  for (const name of ["out/1.png", "out/2.png", "b.png", "logo.png"]) {
    Deno.copyFileSync(dir("a.png"), dir(name));
  }
  for (const name of ["b.mp3", "c.mp3"]) Deno.copyFileSync(dir("tune.mp3"), dir(name));
  Deno.copyFileSync((await succeed("fc-match", ["-f", "%{file}", "Sans"])).stdout, dir("a.ttf"));
  await make(await dir.checker(CARD), { row: cells({ name: "clip" }) });
  const checker = await dir.checker(`from:
  sequence:
    - { image: a.png, duration: 80ms }
    - { slides: out, duration: 80ms }
    - slides: [{ image: b.png, duration: 80ms }]
    - uri: file://${dir("out/clip.mp4")}
steps:
  - overlay: logo.png
  - { subtitles: a.srt, font: a.ttf, size: 12 }
  - audio: [tune.mp3, b.mp3]
  - mix: c.mp3
to: { file: "out/\${name}.mp4" }`);
  const { status, error } = await make(checker);
  assertEquals([status, error], ["made", undefined]);
  // Its own output, in the folder of slides, is no slide.
  assert(await isDone(checker));
  assert(await isDone(new RowChecker(checker.template, { runsHere: false })));

  async function assertCounts(what: string, change: () => void): Promise<void> {
    change();
    assert(!await isDone(checker), what);
    const row = await checker.check(ROW);
    RowRecord.of(row).write({ outputs: row.outputs, warnings: [] });
    assert(await isDone(checker), what);
  }
  const inputs = "a.png out/1.png b.png out/clip.mp4 logo.png a.srt a.ttf tune.mp3 b.mp3 c.mp3";
  for (const name of inputs.split(" ")) {
    await assertCounts(name, () => Deno.writeTextFileSync(dir(name), "\n", { append: true }));
  }
  await assertCounts("a new slide", () => Deno.copyFileSync(dir("a.png"), dir("out/3.png")));
  await assertCounts("a slide less", () => Deno.removeSync(dir("out/2.png")));
  const { mtime, ctime } = Deno.statSync(dir("a.png"));
  // Deno gives the time of a change in whole seconds, and the kernel's clock for files runs a little behind.
  await until(() => Date.now() > ctime!.getTime() + 1100);
  await assertCounts("the same size and date", () => Deno.utimeSync(dir("a.png"), mtime!, mtime!));
});

Deno.test("the files of a plain element's pattern are inputs", async () => {
  await using dir = await studio();
  await writePng(dir("0.png"), 32, 32, () => [200, 30, 40]);
  const checker = await dir.checker(`from: { element: multifilesrc, location: "${dir("%d.png")}" }
to: { element: filesink, location: "${dir("out")}/\${name}" }`);
  assertEquals((await make(checker)).outputs, [dir("out/a")]);
  assertEquals((await make(checker)).status, "skipped");
  Deno.copyFileSync(dir("0.png"), dir("1.png"));
  assertEquals((await make(checker)).status, "made");
  assertEquals(Deno.statSync(dir("out/a")).size, 2 * Deno.statSync(dir("0.png")).size);
});

Deno.test("a row is done only while each of its outputs is as it was made", async () => {
  await using dir = await studio();
  const checker = await dir.checker(`from: { color: red, width: 32, height: 32, duration: 2s }
to:
  - pictures: out/\${name}/{n}.png
  - file: out/\${name}.mp4
  - file: out/posters/\${name}.jpg`);
  const names = ["a/000001.png", "a/000002.png", "a.mp4", "posters/a.jpg"];
  const outputs = names.map((name) => `${checker.template.folder}/out/${name}`);
  assertEquals((await make(checker)).outputs.toSorted(), outputs.toSorted());
  const skipped = await make(checker);
  assertEquals([skipped.status, skipped.outputs.toSorted()], ["skipped", outputs.toSorted()]);
  const changes = [
    () => Deno.removeSync(outputs[1]),
    () => Deno.truncateSync(outputs[2], 100),
    () => Deno.utimeSync(outputs[3], 1e9, 1e9),
  ];
  for (const change of changes) {
    change();
    assertEquals((await make(checker)).status, "made", String(change));
  }
  assertEquals((await probe(outputs[2])).frames, 50);
});

Deno.test("a record of version 1 is read, and no other or broken one", async () => {
  await using dir = await studio();
  const checker = await dir.checker(CARD);
  await make(checker);
  const path = dir("out/.gstpipe-done/e6d48eabd560bc608c65a1e97dc9f55c.json");
  const text = Deno.readTextFileSync(path);
  const { size, mtime } = Deno.statSync(dir("out/a.mp4"));
  // If the digest changes, every batch that users have made is made again.
  assertEquals(JSON.parse(text), {
    version: 1,
    digest: "aa5c8505c0b78d0bad1d750ba47b1be430eb36e4fe4c3c560655db5698733a99",
    outputs: [{ path: "a.mp4", size, modified: mtime!.getTime() }],
    warnings: [],
  });
  for (
    const broken of ["", text.slice(0, -9), "null", text.replace('"version":1', '"version":2')]
  ) {
    Deno.writeTextFileSync(path, broken);
    assert(!await isDone(checker), broken);
  }
  Deno.writeTextFileSync(path, text);
  assert(await isDone(checker));
});

Deno.test("a row that is done keeps its warning, which a strict run fails", async () => {
  await using dir = await studio();
  const checker = await dir.checker(CARD.replace(/steps.*/, "steps: { text: Wide, size: 40 }"));
  const { warnings } = await make(checker);
  assertMatch(warnings[0].message, /does not fit/);
  assertEquals(await make(checker), {
    status: "skipped",
    outputs: [`${checker.template.folder}/out/a.mp4`],
    warnings,
  });
  assertEquals((await make(checker, { strict: true })).error?.kind, "warning");
  assertEquals((await probe(dir("out/a.mp4"))).frames, 5);
});
