import { assert, assertEquals, assertMatch, assertRejects, assertThrows } from "@std/assert";
import { el, OptionError, sink, src } from "gstpipe";
import { assertColor, ffmpeg, picture, probe, writePng } from "../support/ffmpeg.ts";
import { ROOT, scratch, spawnScript, succeed, until } from "../support/system.ts";

const SIZE = { width: 32, height: 24 };
const numbered = (count: number, digits = 6, end = ".png") =>
  Array.from({ length: count }, (_, i) => String(i + 1).padStart(digits, "0") + end);
const listed = (folder: string) => [...Deno.readDirSync(folder)].map(({ name }) => name).sort();

/** A video whose frame n has the luma 16 + 4n. */
async function ramp(path: string, rate: string, frames: number) {
  const source = `color=s=32x24:r=${rate},geq=lum=16+4*N:cb=128:cr=128`;
  await ffmpeg("-f", "lavfi", "-i", source, "-frames:v", `${frames}`, "-qp", "0", path);
  assertEquals((await probe(path)).frames, frames);
  return path;
}

const frameNumbers = (paths: readonly string[]) =>
  Promise.all(
    paths.map(async (path) => Math.round((await picture(path)).at(9, 9)[0] * 219 / 1020)),
  );

Deno.test("each picture of a file is the frame nearest to its time", async () => {
  await using at = await scratch();
  const clip = src.file(await ramp(at("in.mkv"), "30000/1001", 45));
  const { outputs } = await clip.to(sink.pictures(at("a/b/{n}.png"), { every: "350ms" })).run();
  assertEquals(outputs, numbered(5).map((name) => at(`a/b/${name}`)));
  assertEquals(listed(at("a/b")), numbered(5));
  assertEquals(await frameNumbers(outputs), [0, 10, 21, 31, 42]);
});

Deno.test("held slides give their pictures beside a video, with true colours", async () => {
  await using at = await scratch();
  const colors = [[200, 30, 40], [20, 90, 220]];
  const slides = await Promise.all(colors.map(async (color, i) => (
    { image: await writePng(at(`${i}.png`), 32, 24, () => color), duration: "2s" as const }
  )));
  const both = src.slides(slides).to(sink.file(at("out.mp4")), sink.pictures(at("t/{n}.jpg")));
  assertMatch(String(both), /hold=/);
  await both.run();
  assertEquals((await probe(at("out.mp4"))).frames, 100);
  assertEquals(listed(at("t")), numbered(4, 6, ".jpg"));
  for (const [i, name] of listed(at("t")).entries()) {
    assertColor((await picture(at(`t/${name}`))).at(9, 9), colors[i >> 1], 3);
  }
  await src.slides(slides).to(sink.pictures(at("last.png"))).run();
  assertEquals((await picture(at("last.png"))).at(9, 9), colors[1]);
});

Deno.test("a name is plain text, and the printed line writes the same files", async () => {
  await using at = await scratch();
  const still = src.color("teal", { ...SIZE, duration: "2s" });
  const to = (folder: string) => still.to(sink.pictures(at(`${folder}/50%d %s {n}-{n}.PNG`)));
  await to("run").run();
  await succeed("gst-launch-1.0", ["-q", ...String(to("line")).match(/(?:"[^"]*"|\S)+/g)!], {
    env: { GST_PLUGIN_PATH: `${ROOT}/plugin/build` },
  });
  const names = ["50%d %s 000001-000001.PNG", "50%d %s 000002-000002.PNG"];
  assertEquals([listed(at("run")), listed(at("line"))], [names, names]);
  assertEquals(...["run", "line"].map((it) => Deno.readFileSync(at(`${it}/${names[1]}`))) as [
    Uint8Array,
    Uint8Array,
  ]);
});

Deno.test("a failed run leaves earlier pictures, and a shorter one warns of them", async () => {
  await using at = await scratch();
  const pictures = sink.pictures(at("{n}.png"));
  const show = (color: "red" | "blue", duration: "2s" | "3s") =>
    src.color(color, { ...SIZE, duration }).to(pictures).run({ onWarning() {} });
  await show("red", "3s");
  Deno.chmodSync(at("000001.png"), 0o600);
  const failing = src.test({ ...SIZE, duration: "9s" }).pipe(el.identity({ errorAfter: 70 }));
  await assertRejects(() => failing.to(pictures, sink.pictures(at("new/{n}.png"))).run());
  assertEquals(at.list(), numbered(3));
  assertEquals((await picture(at("000001.png"))).at(0, 0), [255, 0, 0]);

  const { warnings } = await show("blue", "2s");
  assertMatch(warnings[0].message, /000003\.png" .* left from an earlier run: this one wrote 2/);
  assertEquals((await picture(at("000001.png"))).at(0, 0), [0, 0, 255]);
  assertEquals(Deno.statSync(at("000001.png")).mode! & 0o777, 0o600);
});

Deno.test("the next run clears the pictures of one that exited", async () => {
  await using at = await scratch();
  const { code, stderr } = await spawnScript(
    at.path,
    `await src.test({ duration: "1h" }).to(sink.pictures("t/{n}.jpg"), sink.fake({ sync: true }))
      .run({ onProgress: ({ position }) => position > 0 && Deno.exit(3) });`,
  ).result;
  assertEquals(code, 3, stderr);
  assert(listed(at("t")).every((name) => name.startsWith(".")));
  await src.color("red", { ...SIZE, duration: "1s" }).to(sink.pictures(at("t/{n}.png"))).run();
  assertEquals(listed(at("t")), numbered(1));
});

Deno.test("live pictures count on, and a snapshot is always whole", async () => {
  await using at = await scratch();
  Deno.writeTextFileSync(at("000000041.png"), "earlier");
  const running = await src.test({ ...SIZE, pattern: "snow", live: true }).to(
    sink.pictures(at("{n}.png"), { every: "40ms" }),
    sink.pictures(at("now.png"), { every: "40ms" }),
  ).start();
  const seen = new Set<string>();
  await until(() => {
    if (!at.list().includes("now.png")) return false;
    const bytes = String.fromCharCode(...Deno.readFileSync(at("now.png")));
    assertEquals(bytes.slice(-8, -4), "IEND");
    return seen.add(bytes).size >= 3 && at.list().includes("000000043.png");
  });
  await running.stop();
  assertEquals(at.list().slice(0, 3), numbered(43, 9).slice(40));
  assertEquals(at.list().filter((name) => !/^(\d{9}|now)\.png$/.test(name)), []);
  assertEquals(Deno.readTextFileSync(at("000000041.png")), "earlier");
});

Deno.test("what cannot give pictures is refused", async () => {
  await using at = await scratch();
  assertThrows(() => sink.pictures("{n}.gif"), OptionError, "must end in .png");
  assertThrows(() => sink.pictures("{n}/a.png"), OptionError, "in the name of the file");
  const pictures = sink.pictures(at("{n}.png"));
  await assertRejects(() => src.color("red").to(pictures).run(), Error, "never ends");
  const none = src.test({ numBuffers: 2 }).pipe(el.identity({ dropProbability: 1 }));
  await assertRejects(() => none.to(pictures).run(), Error, `No frame reached "${at("{n}.png")}"`);
  assertEquals(at.list(), []);
});
