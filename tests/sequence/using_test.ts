/** Sequences in checks, pipeline files, printed lines and live runs. */
import { assert, assertEquals, assertMatch, assertRejects, assertThrows } from "@std/assert";
import { type Chain, CheckError, el, loadPipeline, OptionError } from "../../mod.ts";
import { PipelineError, sink, src } from "../../mod.ts";
import { counting, make } from "../inputs/support.ts";
import { probe } from "../support/ffmpeg.ts";
import { DENO, denoRun, ROOT, scratch, succeed, until } from "../support/system.ts";
import { assertLevels, counted, hum, levels, peakAt, samples, times } from "./support.ts";

const card = src.color("white", { duration: "80ms" });
const PLUGIN = { env: { GST_PLUGIN_PATH: `${ROOT}/plugin/build` } };

const gstpipe = (...args: string[]) => succeed(DENO, [...denoRun(`${ROOT}/cli/main.ts`), ...args]);

Deno.test("what is wrong with a part is found before anything runs", async () => {
  await using files = await scratch();
  const cases: [Chain[], RegExp, boolean?][] = [
    [[src.color("red"), card], /Part 1 of the sequence never ends/],
    [[card, src.color("red")], /Part 2 of the sequence never ends/, true],
    [[card, src.file(files("missing.mp4"))], /missing\.mp4/],
    [[card, card.pipe(el("videoflipp"))], /no element "videoflipp".*videoflip/],
    [[card, card.pipe(el("videoflip", { metod: 1 }))], /no property "metod"/],
    [[card, card.pipe(el("audioconvert"))], /Cannot link colorsrc to audioconvert/],
    [[card.tee(sink.file(files("part.mp4")))], /cannot branch off/],
    [[src.frames([], { width: 8, height: 8 })], /cannot be in a loop/, true],
  ];
  for (const [parts, cause, loop] of cases) {
    const job = src.sequence(parts, { loop }).to(sink.fake());
    assertMatch((await assertRejects(() => job.check(), CheckError)).message, cause);
  }
  const endless = src.sequence([card], { loop: true }).to(sink.file(files("out.mp4")));
  await assertRejects(() => endless.run(), CheckError, "never ends");
  assertEquals(files.list(), []);
  assertThrows(() => src.sequence([]), OptionError, "at least one");
  assertThrows(() => src.sequence([card.to(sink.fake())] as never), OptionError, "without .to()");
});

Deno.test("a sequence that takes a vast size from a photograph is warned of", async () => {
  await using files = await scratch();
  const photo = await make(files("photo.jpg"), "-f lavfi -i color=s=4200x3000 -frames:v 1");
  for (const [width, count] of [[undefined, 1], [1280, 0]]) {
    const warnings: string[] = [];
    await src.sequence([src.image(photo, { duration: "1s" }), card], { width })
      .to(sink.file(files("out.mp4"))).check({
        onWarning: ({ message }) => warnings.push(message),
      });
    assertEquals(warnings.filter((text) => /4200x3000.*level 5\.2/.test(text)).length, count);
  }
});

Deno.test("a part that fails is named, and an earlier file is untouched", async () => {
  await using files = await scratch();
  Deno.writeTextFileSync(files("out.mp4"), "earlier");
  const failing = src.test({ numBuffers: 9 }).pipe(el.identity({ errorAfter: 3 }));
  await assertRejects(
    () => src.sequence([card, failing, card]).to(sink.file(files("out.mp4"))).run(),
    PipelineError,
    "Part 2: ",
  );
  assertEquals([files.list(), Deno.readTextFileSync(files("out.mp4"))], [["out.mp4"], "earlier"]);
});

Deno.test("a pipeline file says a sequence, and its printed line gives the same video", async () => {
  await using files = await scratch();
  const name = `a | b "c" \\ 100%.mp4`;
  await make(files("a.mp4"), `${counting(25, 0.4)} ${hum(0.4)}`);
  Deno.renameSync(files("a.mp4"), files(name));
  const inner = { sequence: [{ file: name }, { color: "white", duration: "80ms" }] };
  const titled = { from: { color: "black", duration: "80ms" }, steps: [{ text: ' | "\\' }] };
  const data = { from: { sequence: [titled, inner] }, to: { file: "out.mp4", quality: 95 } };
  Deno.writeTextFileSync(files("job.json"), JSON.stringify(data));
  const job = await loadPipeline(files("job.json"));
  await job.run();
  const expected = [16, 16, ...times(10, counted), 235, 235];
  assertLevels(await levels(files("out.mp4")), expected);

  Deno.writeTextFileSync(files("again.json"), JSON.stringify(job));
  assertEquals(String(await loadPipeline(files("again.json"))), String(job));
  Deno.removeSync(files("out.mp4"));
  await succeed("sh", ["-c", (await gstpipe("print", files("job.json"))).stdout], PLUGIN);
  assertLevels(await levels(files("out.mp4")), expected);
  assert(peakAt(await samples(files("out.mp4")), 0.3) > 0.3);
});

Deno.test("a line that is longer than one argument may be still runs", async () => {
  await using files = await scratch();
  const part = { color: "white", duration: "40ms", width: 16, height: 16 };
  const named = times(40, (n) => ({ ...part, name: `n${n}${"x".repeat(4000)}` }));
  const data = { from: { sequence: named }, to: { file: "out.mp4" } };
  Deno.writeTextFileSync(files("job.json"), JSON.stringify(data));
  const { stdout } = await gstpipe("print", files("job.json"));
  assert(stdout.length > 2 ** 17);
  Deno.writeTextFileSync(files("line.sh"), stdout);
  await succeed("sh", [files("line.sh")], PLUGIN);
  assertEquals((await probe(files("out.mp4"))).frames, 40);
});

Deno.test("a line written with no look at its files takes their size, and does without their sound", async () => {
  await using files = await scratch();
  const silent = await make(files("silent.mp4"), counting(10, 0.5));
  const loud = await make(files("loud.mp4"), `${counting(10, 0.5)} ${hum(0.5)}`);
  const job = src.sequence([src.file(silent), src.file(loud)]).to(sink.file(files("out.mp4")));
  const words = String(job).match(/(?:[^ "]|"[^"]*")+/g)!;
  await succeed("gst-launch-1.0", words, PLUGIN);
  const { video, frames } = await probe(files("out.mp4"));
  assertEquals([video.width, video.r_frame_rate, frames], [96, "10/1", 10]);
  const sound = await samples(files("out.mp4"));
  assertEquals([0.3, 0.8].map((at) => peakAt(sound, at) > 0.3), [false, true]);
});

Deno.test("a live playlist keeps to the clock, and goes on without a file that has gone", async () => {
  await using files = await scratch();
  const [kept, gone] = await Promise.all(
    ["kept.mp4", "gone.mp4"].map((name) => make(files(name), `${counting(25, 0.2)} ${hum(0.2)}`)),
  );
  const warnings: string[] = [];
  const began = performance.now();
  const parts = [src.file(kept), src.file(gone), card.text("", { name: "inside" })];
  await using running = await src.sequence(parts, { loop: true, live: true })
    .to(sink.file(files("out.mkv"))).start({ onWarning: ({ message }) => warnings.push(message) });
  assertThrows(() => running.element("inside"), PipelineError, "after the sequence");
  Deno.removeSync(gone);
  await until(() => warnings.length > 0);
  assertMatch(warnings[0], /^Part 2 \(".*gone\.mp4"\) is passed over: /);
  const then = await running.position() ?? 0;
  await until(async () => (await running.position() ?? 0) > then + 1000);
  await running.stop();
  const { frames, seconds } = await probe(files("out.mkv"));
  assert(seconds > 0.8 && seconds < (performance.now() - began) / 1000 + 0.6, `${seconds} s`);
  assert(Math.abs(frames / 25 - seconds) < 0.15, `${frames} frames in ${seconds} s`);
});

Deno.test("a loop stands in for a feed, and a sequence is one", async () => {
  await using files = await scratch();
  const clip = await make(files("clip.mp4"), counting(25, 0.2));
  const size = { width: 96, height: 64, timeout: "100ms" } as const;
  const chains = [
    src.file(files("down.mp4")).fallback(src.file(clip, { loop: true }), size),
    src.sequence([src.file(clip)], { loop: true }).fallback(src.color("black"), size),
  ];
  for (const chain of chains) {
    const unseen = new Set(times(5, counted));
    for await (const { data } of chain.frames({ onWarning() {} })) {
      for (const level of unseen) if (Math.abs(data[0] - level) < 4) unseen.delete(level);
      if (unseen.size === 0) break;
    }
    assertEquals(unseen.size, 0);
  }
});

Deno.test("a seek is refused where a loop would be left behind", async () => {
  const music = `${ROOT}/examples/media/tune.mp3`;
  await using running = await src.test().mix(music, { loop: true }).to(sink.fake({ sync: true }))
    .start();
  await assertRejects(() => running.seek("5s"), PipelineError, "out of step");
});

Deno.test("a part's password is in no message", async () => {
  await using server = Deno.serve(
    { hostname: "127.0.0.1", port: 0, onListen() {} },
    () => new Response(null, { status: 404 }),
  );
  const uri = `http://me:s3cret-0123@127.0.0.1:${server.addr.port}/a.mp4`;
  const job = src.sequence([card, src.uri(uri, { audio: false })]).to(sink.fake());
  const error = await assertRejects(() => job.run(), PipelineError, "Part 2");
  assertEquals(Deno.inspect(error).includes("s3cret"), false);
});
