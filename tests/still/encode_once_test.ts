import { assert, assertEquals, assertMatch, assertNotMatch } from "@std/assert";
import { el, sink, src } from "gstpipe";
import { ffmpeg, probe } from "../support/ffmpeg.ts";
import { lacksOpenH264 } from "../support/gstreamer.ts";
import { scratch, succeed } from "../support/system.ts";
import { assertOrdinary, frameHashes, packets, photograph, runLengths } from "./support.ts";

Deno.test("a still has exactly its frames, all the same, in every container", async (t) => {
  await using at = await scratch();
  const image = await photograph(at("a.png"));
  const cases = [
    ...["mp4", "mov", "mkv", "webm"].flatMap((type) => [[type, 1, 30, 1], [type, 151, 30, 1]]),
    ["mp4", 3, 30, 1],
    ["mp4", 60, 30, 1],
    ["mp4", 61, 30, 1],
    ["mp4", 1861, 30000, 1001],
    ["mov", 100, 24000, 1001],
    ["mkv", 250, 120, 1],
    ["webm", 23, 7, 3],
    ["mp4", 9, 1, 1],
    ["mp4", 9, 1, 10],
  ] as [string, number, number, number][];
  for (const [type, numBuffers, numerator, denominator] of cases) {
    const fps = `${numerator}/${denominator}` as const;
    await t.step(`${numBuffers} frames at ${fps} in ${type}`, async () => {
      const file = at(`out.${type}`);
      await src.image(image, { fps, numBuffers }).to(sink.file(file)).run();
      await assertOrdinary(file, numBuffers, numerator / denominator);
      assertEquals(runLengths(await frameHashes(file)), [numBuffers]);
    });
  }
});

Deno.test("an MP4 has its index first, its exact rate, and seeks to any frame", async () => {
  await using at = await scratch();
  const file = at("out.mp4");
  await src.image(await photograph(at("a.png")), { fps: 29.97, numBuffers: 300 })
    .to(sink.file(file, { keyframeInterval: "2s" })).run();
  const text = new TextDecoder("latin1").decode(await Deno.readFile(file));
  assert(text.includes("moov") && text.indexOf("moov") < text.indexOf("mdat"));
  const { video } = await probe(file);
  assertEquals([video.r_frame_rate, video.avg_frame_rate], ["30000/1001", "30000/1001"]);
  const keyframes = (await packets(file)).flatMap(({ key }, index) => key ? [index] : []);
  assertEquals(keyframes, [0, 60, 120, 180, 240]);
  const all = await frameHashes(file);
  for (const frame of [59, 60, 61, 299]) {
    assertEquals(await frameHashes(file, "-ss", `${(frame - 0.5) / 29.97}`), all.slice(frame));
  }
  assertEquals(at.list(), ["a.png", "out.mp4"]);
});

Deno.test("every software encoder repeats a still with no pulse at the seams", async (t) => {
  await using at = await scratch();
  const image = await photograph(at("a.png"), "161x91");
  const encoders = [
    { codec: "h264" },
    { codec: "h264", encoder: "openh264enc" },
    { codec: "h265" },
    { codec: "vp8" },
    { codec: "vp9" },
  ] as const;
  for (const options of encoders) {
    if ("encoder" in options && lacksOpenH264()) continue;
    await t.step(Object.values(options).join(" "), async () => {
      const file = at("out.mkv");
      await src.image(image, { fps: 10, duration: "5s" })
        .to(sink.file(file, { ...options, keyframeInterval: "2s" })).run();
      const hashes = (await assertOrdinary(file, 50, 10)).map(({ hash }) => hash);
      assertEquals(hashes.slice(20), hashes.slice(0, 30));
      // Each frame against the one before: a step of less than one level cannot be seen.
      const { stdout } = await ffmpeg(
        "-i",
        file,
        "-f",
        "null",
        "-filter_complex",
        "setpts=N,split[a][b];[b]trim=start_frame=1,setpts=N[c];[a][c]psnr=f=-:shortest=1",
        "-",
      );
      const steps = [...stdout.matchAll(/mse_y:([\d.]+)/g)].map(([, error]) => Number(error));
      assertEquals(steps.length, 49);
      assert(Math.max(...steps) < 1, `Squared errors: ${steps}`);
    });
  }
});

Deno.test("quality and bit rate steer the size of a still", async () => {
  await using at = await scratch();
  const still = src.image(await photograph(at("a.png"), "320x180"), { duration: "10s" });
  const sizeWith = async (options: Parameters<typeof sink.file>[1]) => {
    await still.to(sink.file(at("out.mp4"), { ...options, keyframeInterval: "2s" })).run();
    return (await packets(at("out.mp4"))).reduce((sum, { size }) => sum + size, 0);
  };
  const sizes = [];
  for (const quality of [0, 50, undefined, 100]) sizes.push(await sizeWith({ quality }));
  assertEquals([...new Set(sizes)].sort((a, b) => a - b), sizes);
  const ceiling = 30 * 1000 / 8 * 10;
  assert(sizes[2] > ceiling && await sizeWith({ bitrate: 30 }) <= ceiling, `${sizes}`);
});

Deno.test("under a bit rate, each slide gets the bits of all its frames, and no more", async () => {
  await using at = await scratch();
  await ffmpeg("-i", await photograph(at("a.png"), "320x180"), "-vf", "vflip", at("b.png"));
  const sizesOf = async (count: number, duration: `${number}ms`) => {
    const slides = Array.from(
      { length: count },
      (_, i) => ({ image: at(`${"ab"[i % 2]}.png`), duration }),
    );
    await src.slides(slides).to(sink.file(at("out.mp4"), { bitrate: 50 })).run();
    return (await packets(at("out.mp4"))).map(({ size }) => size);
  };
  const slow = await sizesOf(8, "2000ms");
  assert(slow[350] > 0.7 * slow[0], `The last slide has ${slow[350]} bytes, the first ${slow[0]}`);
  for (const sizes of [slow, await sizesOf(40, "400ms")]) {
    // The encoder's buffer is full at the start, and holds 2 s.
    const bytes = sizes.reduce((sum, size) => sum + size);
    assert(bytes <= 50_000 / 8 * (16 + 2) + 20 * sizes.length, `${bytes} bytes`);
  }
});

Deno.test("static steps and a picture beside the video keep the still held", async () => {
  await using at = await scratch();
  const image = await photograph(at("a.png"));
  const pipeline = src.image(image, { fps: 10, duration: "70s" })
    .convert().text("Back soon").overlay(image, { width: 32 }).resize({ width: 128, height: 72 })
    .pipe(el.videoflip({ method: "clockwise" })).caps({ format: "I420" }).queue()
    .to(sink.file(at("out.mp4")), sink.file(at("out.webm")), sink.file(at("poster.png")));
  assertMatch(String(pipeline), /hold=600 /);
  await pipeline.run();
  for (const name of ["out.mp4", "out.webm"]) {
    assertEquals(runLengths(await frameHashes(at(name))), [700]);
  }
  assertEquals((await probe(at("poster.png"))).video.width, 72);
});

Deno.test("timeoverlay ends stillness, and every frame is its own", async () => {
  await using at = await scratch();
  const pipeline = src.image(await photograph(at("a.png"), "320x180"), { fps: 10, duration: "5s" })
    .pipe(el.timeoverlay({ fontDesc: "Sans 60" })).to(sink.file(at("out.mp4")));
  assertNotMatch(String(pipeline), /hold=|stillgate/);
  await pipeline.run();
  await assertOrdinary(at("out.mp4"), 50, 10);
  assertEquals(new Set(await frameHashes(at("out.mp4"))).size, 50);
});

Deno.test("encodeOnce: false gives the same frames from the encoder alone", async () => {
  await using at = await scratch();
  const pipeline = src.image(await photograph(at("a.png")), { fps: 10, duration: "5s" })
    .to(sink.file(at("out.mp4"), { encodeOnce: false }));
  assertNotMatch(String(pipeline), /hold=|stillgate|stillrepeat/);
  await pipeline.run();
  await assertOrdinary(at("out.mp4"), 50, 10);
});

Deno.test("moving video needs none of our elements", () => {
  const pipeline = src.test({ duration: "1s", width: 64, height: 48 }).to(sink.file("a.mp4"));
  assertNotMatch(String(pipeline), /stillgate|stillrepeat|evenpad/);
});

Deno.test("gst-launch runs the launch string of a still with sound", async () => {
  await using at = await scratch();
  await ffmpeg("-f", "lavfi", "-i", "sine=d=3", at("a.wav"));
  const pipeline = src.image(await photograph(at("a.png"))).audio(at("a.wav"))
    .to(sink.file(at("out.mp4")));
  await pipeline.check();
  await succeed("gst-launch-1.0", String(pipeline).split(" "), {
    env: {
      GST_PLUGIN_PATH: new URL("../../plugin/build", import.meta.url).pathname,
    },
  });
  await assertOrdinary(at("out.mp4"), 75, 25);
});
