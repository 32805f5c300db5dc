// Hardware encoders: their keyframes, their bit rates, and the sizes and levels that they take.
import { assert, assertAlmostEquals, assertEquals, assertMatch } from "@std/assert";
import { h264Level } from "../../dsl/codecs/h264_level.ts";
import { type Pipeline, sink, src } from "../../mod.ts";
import { planOf } from "../compiler/support.ts";
import { counting, make } from "../inputs/support.ts";
import { frameShades, packets, runLengths } from "../still/support.ts";
import { assertColor, picture, probe, writePng } from "../support/ffmpeg.ts";
import { scratch } from "../support/system.ts";
import { machineWith } from "./machine.ts";

const JETSON = ["nvv4l2h264enc", "nvv4l2h265enc"];
const DESKTOP = ["vah264enc", "vah265enc", "vaapih264enc", "vaapih265enc"];
const RED = [200, 30, 40];

/** A sink for each encoder, whose file has that name. */
const sinksOf = (folder: (name: string) => string, encoders: string[], options = {}) =>
  encoders.map((encoder) => sink.file(folder(`${encoder}.mp4`), { encoder, ...options }));

async function keyframesOf(path: string): Promise<number[]> {
  return (await packets(path)).flatMap(({ key }, index) => key ? index : []);
}

Deno.test("each slide comes on its frame, whatever an encoder does when asked for a keyframe", async () => {
  await using folder = await scratch();
  const encoders = [...JETSON, ...DESKTOP, "v4l2h264enc"];
  await using machine = await machineWith([...encoders, "nvvidconv"]);
  const slides = await Promise.all(
    [RED, [250, 250, 250], [20, 20, 20]].map(async (color, index) => ({
      image: await writePng(folder(`${index}.png`), 96, 64, () => color),
      duration: "2.5s" as const,
    })),
  );
  await machine.run(
    src.slides(slides, { fps: 10 }).to(...sinksOf(folder, encoders, { keyframeInterval: "2s" })),
  );
  await Promise.all(encoders.map(async (encoder) => {
    const path = folder(`${encoder}.mp4`);
    const shades = (await frameShades(path)).map((shade) => Math.round(shade / 50));
    assertEquals(runLengths(shades), [25, 25, 25], encoder);
    const keyframes = await keyframesOf(path);
    assert([...keyframes, 75].every((at, index) => at - (keyframes[index - 1] ?? 0) <= 20));
    // The signal gave these, so the other frames could be written without the encoder.
    if (JETSON.includes(encoder)) assertEquals(keyframes, [0, 20, 25, 45, 50, 70]);
  }));
  assertColor((await picture(folder("nvv4l2h264enc.mp4"))).at(48, 32), RED);
});

Deno.test("only the releases in which an encoder makes an IDR when asked get written frames", () => {
  const writes = (encoder: string, version?: string) => {
    const job = src.camera().fallback(src.test()).to(sink.rtsp({ encoder }));
    return planOf(job, { version }).launch.includes("stillrepeat");
  };
  const versions = [undefined, "1.18.4", "1.22.3", "1.22.4", "1.22.12", "1.24.3", "1.24.4"];
  assertEquals(
    ["v4l2h264enc", "vah264enc", "vaapih264enc", "nvv4l2h264enc"]
      .map((encoder) => versions.map((version) => Number(writes(encoder, version))).join("")),
    ["0001111", "0000001", "1111111", "1111111"],
  );
});

Deno.test("a live stream from an encoder that feigns keyframes gets a warning", () => {
  const warns = (encoder: string, version: string) =>
    planOf(src.test().to(sink.hls("a.m3u8", { encoder })), { version }).warnings
      .some(({ message }) => message.includes(`${encoder} gives no real keyframe`));
  assertEquals(
    [warns("vah264enc", "1.24.3"), warns("vah264enc", "1.24.4"), warns("v4l2h264enc", "1.18.4")],
    [true, false, false],
  );
});

Deno.test("video of an unknown rate has its keyframes from encoders that ignore requests", async () => {
  await using folder = await scratch();
  const encoders = [...JETSON, "vaapih265enc", "v4l2h264enc"];
  await using machine = await machineWith([...encoders, "nvvidconv"]);
  const input = await make(folder("in.mkv"), `${counting(25, 4.4)} -c:v mjpeg`);
  const sinks = encoders.map((encoder) => ({ path: folder(`${encoder}.mp4`), encoder }));
  await machine.script(`
    await src.from(el.filesrc({ location: ${JSON.stringify(input)} }))
      .pipe(el.matroskademux(), el.jpegdec())
      .to(...${JSON.stringify(sinks)}.map(({ path, encoder }) =>
        sink.file(path, { encoder, keyframeInterval: "2s" })))
      .run();`);
  await Promise.all(sinks.map(async ({ path }) => {
    assertEquals(await keyframesOf(path), [0, 50, 100], path);
    assertEquals((await frameShades(path)).length, 110);
  }));
});

Deno.test("VA-API's encoders keep to the bit rate", async () => {
  await using folder = await scratch();
  const encoders = ["vaapih264enc", "vaapih265enc"];
  await using machine = await machineWith(encoders);
  const noise = src.test({ pattern: "snow", width: 96, height: 64, fps: 25, duration: "4s" });
  await machine.run(noise.to(...sinksOf(folder, encoders, { bitrate: 200 })));
  for (const encoder of encoders) {
    const path = folder(`${encoder}.mp4`);
    assertEquals((await frameShades(path)).length, 100);
    assertAlmostEquals((await probe(path)).video.bit_rate / 1000, 200, 100, encoder);
  }
});

Deno.test("each output gets the first encoder that takes its size and rate", async () => {
  await using folder = await scratch();
  await using machine = await machineWith(["vaapih264enc", "v4l2h264enc"]);
  const source = src.test({ width: 96, height: 64, numBuffers: 3 });
  const job = source
    .tee((copy) => copy.resize({ width: 4112, height: 16 }).to(sink.file(folder("wide.mp4"))))
    .to(sink.file(folder("small.mp4")));
  const line = await machine.print(job);
  assertMatch(line, /width=4112[^.]* x264enc /);
  assertEquals(line.match(/\w+264enc/g)?.sort(), ["vaapih264enc", "x264enc"]);
  await machine.run(job);
  for (const name of ["wide.mp4", "small.mp4"]) {
    assertEquals((await frameShades(folder(name))).length, 3);
  }
});

Deno.test("a Raspberry Pi encodes 1080p50 at level 4.2, and leaves 1080p100 to software", async () => {
  await using folder = await scratch();
  await using machine = await machineWith(["v4l2h264enc"]);
  const job = (fps: number): Pipeline =>
    src.test({ pattern: "black", width: 1920, height: 1080, fps, numBuffers: 2 })
      .to(sink.file(folder("a.mp4")));
  const line = await machine.print(job(50));
  assertMatch(line, / v4l2h264enc /);
  await machine.shell(line);
  assertEquals((await probe(folder("a.mp4"))).video.level, 42);
  assertEquals((await frameShades(folder("a.mp4"))).length, 2);
  assertMatch(await machine.print(job(100)), / x264enc /);
});

Deno.test("the level is the lowest from 4 that holds the size, the rate and the bit rate", () => {
  const cases: [Parameters<typeof h264Level>, string][] = [
    [[320, 240, 15, 500], "4"],
    [[1920, 1080, 30, 20_000], "4"],
    [[1920, 1080, 30, 25_000], "4.1"],
    [[1280, 720, 120, 8000], "4.2"],
    [[1920, 1080, 60, 8000], "4.2"],
    [[4112, 16, 1, 500], "4.2"],
    [[2560, 1440, 30, 8000], "5"],
    [[3840, 2160, 30, 8000], "5.1"],
    [[3840, 2160, 60, 8000], "5.2"],
    [[7680, 4320, 120, 8000], "6.2"],
  ];
  assertEquals(cases.map(([video]) => h264Level(...video)), cases.map(([, level]) => level));
});
