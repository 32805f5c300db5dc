/** What a sequence writes, frame by frame and sample by sample. */
import { assert, assertAlmostEquals, assertEquals, assertMatch } from "@std/assert";
import fc from "fast-check";
import { el, sink, src } from "../../mod.ts";
import { counting, make } from "../inputs/support.ts";
import { assertColor, picture, probe, writePng } from "../support/ffmpeg.ts";
import { scratch } from "../support/system.ts";
import { assertLevels, counted, hum, levels, peakAt, RATE, samples, times } from "./support.ts";

const EXACT = { quality: 95 };

Deno.test("parts of any size, rate and sound take the first video's, with bars and silence", async () => {
  await using files = await scratch();
  const wide = await make(files("wide.mp4"), `${counting(20, 1, "128x64")} ${hum(1)}`);
  const tall = await make(
    files("tall.mkv"),
    `${counting(10, 1, "32x64")} ${hum(1, 8000)} -c:a flac`,
  );
  const quick = await make(files("quick.webm"), `${counting(40, 0.5)} -c:v libvpx -crf 4`);
  const photo = await writePng(files("photo.png"), 300, 300, () => [200, 30, 40]);
  const output = files("out.mp4");
  const { warnings } = await src.sequence([
    src.color("white", { duration: "500ms" }),
    src.file(wide),
    src.image(photo, { duration: "500ms" }),
    src.file(tall),
    src.file(quick),
  ]).to(sink.file(output, EXACT)).run();
  assertEquals(warnings, []);
  const { video, audio } = await probe(output);
  assertEquals([video.width, video.height, video.r_frame_rate], [128, 64, "20/1"]);
  assertLevels(await levels(output, "8:8"), [
    ...times(10, () => 235),
    ...times(20, counted),
    ...times(10, () => 74),
    ...times(20, (n) => counted(n >> 1)),
    ...times(10, (n) => counted(2 * n)),
  ]);
  for (const [frame, bar] of [[35, 28], [45, 44]]) {
    const shown = await picture(output, frame);
    for (const x of [0, bar, 127 - bar, 127]) assertColor(shown.at(x, 32), [0, 0, 0]);
  }
  assertColor((await picture(output, 35)).at(64, 32), [200, 30, 40]);
  assertAlmostEquals(Number(audio.duration), 3.5, 0.05);
  const sound = await samples(output);
  const heard = [0.4, 0.6, 1.4, 1.6, 1.9, 2.1, 2.9, 3.1].map((at) => peakAt(sound, at) > 0.3);
  assertEquals(heard, [false, true, true, false, false, true, true, false]);
});

Deno.test("fit crops or stretches a part, and wide pixels are made square", async () => {
  await using files = await scratch();
  const stripes = "-f lavfi -i color=s=64x64:r=10:d=0.1,format=yuv420p," +
    "geq=if(between(Y\\,14\\,49)\\,200\\,100):128:128";
  const square = src.file(await make(files("square.mp4"), `${stripes} -qp 0`));
  for (const [fit, corner] of [["contain", 16], ["cover", 200], ["stretch", 100]] as const) {
    await src.sequence([square], { width: 128, height: 64, fit })
      .to(sink.file(files("out.mp4"), EXACT)).run();
    assertLevels(await levels(files("out.mp4"), "4:4:2:2"), [corner]);
  }
  const wide = await make(files("wide.mp4"), `${counting(10, 0.2, "64x64")} -vf setsar=2`);
  await src.sequence([src.file(wide), square]).to(sink.file(files("out.mp4"), EXACT)).run();
  assertEquals((await probe(files("out.mp4"))).video.width, 128);
  assertLevels(await levels(files("out.mp4"), "4:4:2:2"), [40, 77, 16]);
});

Deno.test("after 100 parts, each beep is still on its frame", async () => {
  await using files = await scratch();
  const kinds = await Promise.all(
    ([["30000/1001", 44100], [25, 22050], [24, 48000]] as const).map(([fps, rate], index) =>
      make(
        files(`${index}.mp4`),
        `-f lavfi -i color=s=32x32:r=${fps}:d=0.3,format=yuv420p,geq=if(lt(T\\,0.1)\\,220\\,30):128:128
         -f lavfi -i aevalsrc=lt(t\\,0.1)*sin(2*PI*1000*t)/2:s=${rate}:d=0.3`,
      )
    ),
  );
  const order = fc.sample(fc.nat(2), { seed: 13, numRuns: 100 });
  const parts = order.map((kind) => src.file(kinds[kind]));
  await src.sequence(parts, { fps: 29.97 }).to(sink.file(files("out.mp4"))).run();
  const flashes = (await levels(files("out.mp4")))
    .flatMap((level, n, all) => level > 128 && !(all[n - 1] > 128) ? n * 1001 / 30000 : []);
  const beeps: number[] = [];
  (await samples(files("out.mp4"))).forEach((value, index) => {
    if (value > 0.2 && !(index / RATE < beeps.at(-1)! + 0.2)) beeps.push(index / RATE);
  });
  assertEquals([flashes.length, beeps.length], [100, 100]);
  flashes.forEach((time, index) => assertAlmostEquals(beeps[index], time, 0.03, `part ${index}`));
});

Deno.test("a crossfade overlaps picture and sound, between stills and video alike", async () => {
  await using files = await scratch();
  const clip = await make(files("clip.mkv"), `${counting(10, 2)} ${hum(2, RATE)} -c:a flac`);
  const [white, black] = ["white", "black"].map((color) => src.color(color, { duration: "1s" }));
  const running = await src.sequence([white, black, src.file(clip), white], { crossfade: "400ms" })
    .to(sink.file(files("out.mkv"), EXACT)).start();
  assertEquals(await running.duration(), 3800);
  assertEquals((await running.done).warnings, []);
  const mix = (from: number, to: number, n: number) => from + (to - from) * (n + 1) / 5;
  assertLevels(await levels(files("out.mkv")), [
    ...times(6, () => 235),
    ...times(4, (n) => mix(235, 16, n)),
    ...times(2, () => 16),
    ...times(4, (n) => mix(16, counted(n), n)),
    ...times(12, (n) => counted(n + 4)),
    ...times(4, (n) => mix(counted(n + 16), 235, n)),
    ...times(6, () => 235),
  ], 5);
  const sound = await samples(files("out.mkv"));
  for (const [at, share] of [[1.1, 0], [1.4, 0.5], [2, 1], [3, 0.5], [3.3, 0]]) {
    assertAlmostEquals(peakAt(sound, at) / peakAt(sound, 2.2), share, 0.1, `at ${at} s`);
  }
});

Deno.test("a part that is too short for its crossfades is warned of, and no frame goes missing", async () => {
  await using files = await scratch();
  const parts = ["1s", "600ms", "200ms", "1s"].map((duration) => src.color("gray", { duration }));
  const running = await src.sequence(parts, { crossfade: "400ms", fps: 10, width: 32, height: 32 })
    .to(sink.file(files("out.mp4"))).start({ onWarning() {} });
  const { warnings } = await running.done;
  assertEquals(warnings.map(({ message }) => /^Part (\d) is too short/.exec(message)?.[1]), [
    "2",
    "3",
  ]);
  assertEquals((await probe(files("out.mp4"))).frames * 100, await running.duration());
});

Deno.test("a picture stays for sound that outlasts it, and sound alone is shown as black", async () => {
  await using files = await scratch();
  const clip = await make(files("clip.mkv"), `${counting(10, 0.3)} ${hum(1)} -c:a flac`);
  const noise = src.from(el.audiotestsrc({ numBuffers: 5, samplesperbuffer: 4410 }))
    .caps("audio/x-raw,rate=44100");
  await src.sequence([src.file(clip), noise, src.color("white", { duration: "100ms" })])
    .to(sink.file(files("out.mp4"), EXACT)).run();
  assertLevels(await levels(files("out.mp4")), [
    ...times(10, (n) => counted(Math.min(n, 2))),
    ...times(5, () => 16),
    235,
  ]);
  const sound = await samples(files("out.mp4"));
  assert(peakAt(sound, 0.9) > 0.3 && peakAt(sound, 1.4) > 0.3);
});

Deno.test("a loop repeats with no gap and no frozen frame, alone and inside a sequence", async () => {
  await using files = await scratch();
  const clip = await make(files("clip.mp4"), `${counting(25, 0.4)} ${hum(0.4)}`);
  const song = await make(files("song.wav"), hum(2));
  await src.file(clip, { loop: true }).audio(song).to(sink.file(files("a.mp4"), EXACT)).run();
  assertLevels(await levels(files("a.mp4")), times(50, (n) => counted(n % 10)));

  const inner = src.sequence([src.file(clip), src.color("white", { duration: "80ms" })], {
    loop: true,
  });
  await src.sequence([src.color("black", { duration: "80ms" }), inner]).audio(song)
    .to(sink.file(files("b.mp4"), EXACT)).run();
  assertLevels(await levels(files("b.mp4")), [
    16,
    16,
    ...times(48, (n) => n % 12 < 10 ? counted(n % 12) : 235),
  ]);
});

Deno.test("frames from code are a part like any other, at any depth", async () => {
  await using files = await scratch();
  const greys = (...levels: number[]) =>
    src.frames(
      levels.map((level) => new Uint8Array(16 * 16 * 1.5).fill(128).fill(level, 0, 16 * 16)),
      { width: 16, height: 16, format: "I420", fps: 10 },
    );
  const card = src.color("white", { duration: "100ms" });
  await src.sequence([card, greys(40, 80), src.sequence([card, greys(120, 160, 200)])])
    .to(sink.file(files("out.mp4"), EXACT)).run();
  assertLevels(await levels(files("out.mp4")), [235, 40, 80, 235, 120, 160, 200]);
});

Deno.test("a part whose file is cut off is warned of", async () => {
  await using files = await scratch();
  const clip = await make(files("clip.mp4"), `${counting(25, 4)} -g 5 -qp 0 -movflags faststart`);
  Deno.truncateSync(clip, Math.round(Deno.statSync(clip).size * 0.8));
  const { warnings } = await src.sequence([src.file(clip), src.color("red", { duration: "1s" })])
    .to(sink.file(files("out.mp4"))).run({ onWarning() {} });
  assertMatch(warnings.map(({ message }) => message).join("\n"), /clip\.mp4" is cut off/);
});
