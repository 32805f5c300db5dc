import { assert, assertEquals, assertMatch, assertRejects } from "@std/assert";
import { loadPipeline, sink, src } from "gstpipe";
import { png } from "../image/support/images.ts";
import { probe } from "../support/ffmpeg.ts";
import { ROOT, scratch, succeed } from "../support/system.ts";
import { frameShades, runLengths } from "./support.ts";

const gray = (level: number) => png(16, 16, () => [level, level, level]);

Deno.test("a folder's pictures come in natural order, and nothing else does", async () => {
  await using at = await scratch();
  const names = ["2.PNG", "010.png", "11;%d.png", "a.png", "A (2).png", "a (10).Png", "b1.png"]
    .concat("B02.png", "Été.png", "z99999999999999999998.png", "z99999999999999999999.png");
  const folder = at("my photos");
  Deno.mkdirSync(`${folder}/inner.png`, { recursive: true });
  names.forEach((name, i) => Deno.writeFileSync(`${folder}/${name}`, gray(20 * i)));
  for (const name of [".hidden.png", "._2.PNG", "notes.txt", "clip.mov", "png", "raw.NEF"]) {
    Deno.writeTextFileSync(`${folder}/${name}`, "no picture");
  }
  const show = (name: string) => src.slides(folder, { duration: "100ms" }).to(sink.file(at(name)));
  const { warnings } = await show("run.mp4").run({ onWarning() {} });
  assertEquals(warnings.length, 1);
  assertMatch(warnings[0].message, /left out: the format of "raw\.NEF" cannot be read/);
  const shades = await frameShades(at("run.mp4"));
  assertEquals(shades, shades.toSorted((a, b) => a - b));
  assertEquals(runLengths(shades), [3, 2, 3, 2, 3, 2, 3, 2, 3, 2, 3]);

  await succeed("gst-launch-1.0", ["-q", ...String(show("line.mp4")).match(/(?:"[^"]*"|\S)+/g)!], {
    env: { GST_PLUGIN_PATH: `${ROOT}/plugin/build` },
  });
  assertEquals(await frameShades(at("line.mp4")), shades);
});

Deno.test("a pipeline file finds a folder of thousands beside it, and knows its length", async () => {
  await using at = await scratch();
  Deno.mkdirSync(at("many"));
  Deno.writeFileSync(at("one"), gray(9));
  for (let i = 0; i < 2000; i++) Deno.linkSync(at("one"), at(`many/${i}.png`));
  Deno.writeTextFileSync(
    at("a.yaml"),
    "from: { slides: many, duration: 40ms }\nto: { file: a.mkv }",
  );
  const show = await loadPipeline(at("a.yaml"));
  assert(String(show).length < 1000);
  let length;
  await show.run({ onProgress: ({ duration }) => length = duration });
  assertEquals([length, (await probe(at("a.mkv"))).frames], [80_000, 2000]);
});

Deno.test("a folder that cannot be shown says why, before anything is written", async () => {
  await using at = await scratch();
  const refused = (folder: string, words: string, duration: "1s" | "1ms" = "1s") =>
    assertRejects(
      () => src.slides(folder, { duration }).to(sink.file(at("a.mp4"))).run(),
      Error,
      words,
    );
  await refused(at("absent"), "there is no such folder");
  await refused(at.path, "it holds no pictures");
  Deno.writeTextFileSync(at("a.dng"), "");
  await refused(at.path, '"a.dng" cannot be read');
  Deno.writeFileSync(at("a.png"), gray(0));
  await refused(at("a.png"), "it is a file");
  await refused(at.path, "less than one frame", "1ms");
  Deno.writeTextFileSync(at("b.jpg"), "<html>");
  await refused(at.path, 'b.jpg": it is a web page');
  assertEquals(at.list(), ["a.dng", "a.png", "b.jpg"]);
});
