import { assert, assertEquals, assertNotMatch } from "@std/assert";
import { type Chain, el, sink, src } from "gstpipe";
import { ffmpeg, ffprobe, probe, writePng } from "../support/ffmpeg.ts";
import { lacksOpenH264 } from "../support/gstreamer.ts";
import { scratch, succeed } from "../support/system.ts";
import * as video from "./support.ts";

const SIZE = { width: 160, height: 90 };
const PIXELS = SIZE.width * SIZE.height;
/** No encoder makes a frame of a fade between photographs this small. */
const WRITTEN_BYTES = 28;

type Files = Awaited<ReturnType<typeof scratch>>;

async function photographs(at: Files) {
  await ffmpeg("-i", await video.photograph(at("a.png")), "-vf", "vflip,negate", at("b.png"));
  return [at("a.png"), at("b.png")];
}

/** Slides of that many frames at 25 a second. */
function show(images: string[], frames: number, fade: number) {
  const slides = images.map((image) => ({ image, duration: `${frames * 40}ms` as const }));
  return src.slides(slides, { crossfade: `${fade * 40}ms` });
}

/** The numbers of the frames that were written as parts of a fade: they are decoded after a later one. */
async function writtenFrames(path: string, fps = 25) {
  const { packets } = await ffprobe(path, "-select_streams", "v", "-show_packets");
  let latest = -1;
  return (packets as Record<string, string>[]).flatMap(({ pts_time, size }) => {
    const frame = Math.round(Number(pts_time) * fps);
    latest = Math.max(latest, frame);
    return frame < latest && Number(size) <= WRITTEN_BYTES ? [frame] : [];
  });
}

const range = (first: number, count: number) => Array.from({ length: count }, (_, i) => first + i);

/** Checks the frames between two against the exact blend of those. */
function assertBlend(frames: Uint8Array[], from: number, to: number, mean: number, most: number) {
  for (let index = from + 1; index < to; index++) {
    const share = (index - from) / (to - from);
    const exact = Array.from(frames[from], (old, i) => old + share * (frames[to][i] - old));
    const error = video.difference(frames[index], exact);
    assert(error.mean <= mean && error.most <= most, `Frame ${index}: ${JSON.stringify(error)}`);
  }
}

async function assertSameInOpenH264(at: Files, path: string, frames: Uint8Array[]) {
  if (lacksOpenH264()) return;
  const demuxer = path.endsWith("mkv") ? "matroskademux" : "qtdemux";
  const line = `-q filesrc location=${path} ! ${demuxer} ! h264parse ! openh264dec ! filesink`;
  await succeed("gst-launch-1.0", [...line.split(" "), `location=${at("open.yuv")}`]);
  const decoded = video.splitFrames(await Deno.readFile(at("open.yuv")), PIXELS);
  assertEquals(decoded.length, frames.length);
  assertEquals(decoded.findIndex((frame, i) => video.difference(frame, frames[i]).most > 0), -1);
}

/** Runs the chain, and compares each frame with the same from the encoder alone. */
async function assertAsEncoded(at: Files, chain: Chain, name = "out.mp4") {
  await chain.to(sink.file(at(name), { quality: 100 })).run();
  await chain.to(sink.file(at("all.mkv"), { quality: 100, encodeOnce: false })).run();
  const [ours, all] = await Promise.all(
    [name, "all.mkv"].map((it) => video.rawFrames(at(it), PIXELS)),
  );
  await video.assertOrdinary(at(name), all.length, 25);
  ours.forEach((frame, index) => {
    const error = video.difference(frame, all[index]);
    assert(error.mean < 2.5 && error.most < 40, `Frame ${index}: ${JSON.stringify(error)}`);
  });
  return await writtenFrames(at(name));
}

Deno.test("a crossfade of any length is written, and decodes to the blend", async (t) => {
  await using at = await scratch();
  const images = await photographs(at);
  const cases = [[1, "mp4"], [2, "mkv"], [25, "mov"], [62, "mp4"], [63, "mkv"], [
    240,
    "mp4",
  ]] as const;
  for (const [fade, type] of cases) {
    await t.step(`${fade} frames in ${type}`, async () => {
      const [file, each] = [at(`out.${type}`), fade + 8];
      await show(images, each, fade).to(sink.file(file, { keyframeInterval: "1m" })).run();
      await video.assertOrdinary(file, 2 * each, 25, 60);
      const first = each - Math.floor(fade / 2);
      assertEquals(await writtenFrames(file), range(first, fade));
      assertEquals(await video.keyframes(file), [0, first + fade + 1]);
      const frames = await video.rawFrames(file, PIXELS);
      assertEquals(frames[first - 1], frames[0]);
      assertEquals(frames[first + fade], frames.at(-1));
      assertBlend(frames, first - 1, first + fade, 1.6, 4.5);
      await assertSameInOpenH264(at, file, frames);
      const middle = first + Math.floor(fade / 2);
      const sought = await video.rawFrames(file, PIXELS, "-ss", `${(middle - 0.5) / 25}`);
      assertEquals([sought.length, sought[0]], [frames.length - middle, frames[middle]]);
    });
  }
});

Deno.test("a very long crossfade keeps its keyframes, and is written between them", async () => {
  await using at = await scratch();
  await show(await photographs(at), 910, 900).to(sink.file(at("out.mkv"))).run();
  await video.assertOrdinary(at("out.mkv"), 1820, 25);
  assert((await writtenFrames(at("out.mkv"))).length >= 880);
  const frames = await video.rawFrames(at("out.mkv"), PIXELS);
  assertBlend(frames, 459, 1360, 3, 40);
  await assertSameInOpenH264(at, at("out.mkv"), frames);
});

Deno.test("files with written fades start at zero with their sound, and are whole", async (t) => {
  await using at = await scratch();
  const slides = (await photographs(at)).map((image) => ({ image, duration: "2s" as const }));
  await ffmpeg("-f", "lavfi", "-i", "sine=d=5", at("a.wav"));
  for (const [fps, rate] of [[30, 30], [29.97, 30000 / 1001], [7, 7]]) {
    await t.step(`at ${fps} frames a second`, async () => {
      const files = ["mp4", "mov", "mkv"].map((type) => at(`out.${type}`));
      const { warnings } = await src.slides(slides, { fps, crossfade: "1s" }).audio(at("a.wav"))
        .fade({ in: "500ms", out: "500ms" }).to(...files.map((file) => sink.file(file))).run();
      assertEquals(warnings, []);
      const count = Math.round(4 * rate);
      for (const file of files) {
        await video.assertOrdinary(file, count, rate);
        const { frames, seconds, audio } = await probe(file);
        assertEquals(frames, count);
        video.assertNear(seconds, 4, 0.06);
        video.assertNear(Number(audio.start_time), 0, 0.001);
        assertEquals(
          (await writtenFrames(file, rate)).length,
          Math.round(rate) + 2 * Math.round(rate / 2) - 2,
        );
        for (const key of await video.keyframes(file)) {
          const rest = await video.frameHashes(file, "-ss", `${(key + 0.4) / rate}`);
          assert(rest.length >= count - key - 1, `From frame ${key} of ${file}`);
        }
      }
      const { packets } = await ffprobe(files[0], "-select_streams", "v", "-show_packets");
      const times = packets.map(({ dts }: { dts: number }) => dts);
      assertEquals(new Set(times.slice(1).map((dts: number, i: number) => dts - times[i])).size, 1);
    });
  }
});

Deno.test("a file with a written fade can be copied and cut like any other", async () => {
  await using at = await scratch();
  await show(await photographs(at), 30, 20).to(sink.file(at("a.mp4"))).run();
  const hashes = await video.frameHashes(at("a.mp4"));
  await src.file(at("a.mp4")).to(sink.file(at("copy.mp4"), { codec: "copy" })).run();
  // ffprobe goes by the packets themselves unless it is told not to.
  const { packets } = await ffprobe(
    at("copy.mp4"),
    "-fflags",
    "+noparse+nofillin",
    "-show_packets",
  );
  assertEquals(packets.filter(({ flags }: { flags: string }) => flags.includes("K")).length, 2);
  // Frame 40 is the picture that the fade leads to, and the keyframe before it is the first.
  await src.file(at("a.mp4"), { start: "1.6s" }).to(sink.file(at("cut.mkv"), { codec: "copy" }))
    .run({ onWarning() {} });
  assertEquals(await video.frameHashes(at("cut.mkv")), hashes);
  await src.file(at("a.mp4"), { start: "1s", end: "1.2s" })
    .to(sink.file(at("part.mp4"), { quality: 100 })).run();
  const [whole, part] = await Promise.all(
    ["a", "part"].map((it) => video.rawFrames(at(`${it}.mp4`), PIXELS)),
  );
  assertEquals(
    part.map((frame, i) => video.difference(frame, whole[25 + i]).mean < 2),
    Array(5).fill(true),
  );
});

Deno.test("a fade stays written under a logo, text and a resize", async () => {
  await using at = await scratch();
  const logo = await writePng(at("logo.png"), 40, 20, (x) => [255, 40, 0, 6 * x]);
  const chain = show(await photographs(at), 30, 20).overlay(logo).text("Hello")
    .resize({ width: 320, height: 180 }).resize(SIZE);
  assertEquals(await assertAsEncoded(at, chain), range(20, 20));
});

Deno.test("text that comes, goes or fades during a fade is right on every frame", async () => {
  await using at = await scratch();
  const slides = show(await photographs(at), 30, 20);
  const written = await assertAsEncoded(
    at,
    slides.text("Hello", { size: 40, start: "1s", end: "1.4s" }),
  );
  // The frames on each side of a change are encoded.
  assertEquals(written, range(20, 20).filter((frame) => ![24, 25, 34, 35].includes(frame)));
  await assertAsEncoded(at, slides.text("Hello", { size: 40, start: "600ms", fade: "800ms" }));
});

Deno.test("a fade that a step bends is still right", async () => {
  await using at = await scratch();
  const chain = show(await photographs(at), 30, 20).pipe(el.gamma({ gamma: 3 }));
  assert((await assertAsEncoded(at, chain)).length < 20);
});

Deno.test("fades between stills are written beside moving video with B-frames", async () => {
  await using at = await scratch();
  const [a, b] = (await photographs(at)).map((path) => src.image(path, { duration: "1s" }));
  const moving = src.test({ ...SIZE, pattern: "ball", duration: "2s" });
  const chain = src.sequence([a, b, moving, b, a], { fps: 25, crossfade: "200ms" })
    .fade({ in: "200ms", out: "200ms" });
  const written = await assertAsEncoded(at, chain);
  const expected = [range(1, 4), range(20, 5), range(105, 5), range(125, 4)].flat();
  assertEquals(written.filter((frame) => frame < 40 || frame > 90), expected);
  const { frames } = await ffprobe(at("out.mp4"), "-show_entries", "frame=pict_type");
  assert(frames.slice(46, 84).some(({ pict_type }: { pict_type: string }) => pict_type === "B"));
});

Deno.test("the frames of a fade are encoded where they cannot be written", async (t) => {
  await using at = await scratch();
  const chain = show(await photographs(at), 12, 6);
  const ways = [{ encodeOnce: false }, { codec: "vp9" }, { encoder: "openh264enc" }] as const;
  for (const options of ways) {
    if ("encoder" in options && lacksOpenH264()) continue;
    await t.step(JSON.stringify(options), async () => {
      const pipeline = chain.to(sink.file(at("out.mkv"), { ...options, quality: 100 }));
      assertNotMatch(String(pipeline), /fades=/);
      await pipeline.run();
      await video.assertOrdinary(at("out.mkv"), 24, 25);
      assertBlend(await video.rawFrames(at("out.mkv"), PIXELS), 8, 15, 3, 40);
    });
  }
  assertNotMatch(String(chain.to(sink.hls("live/a.m3u8"))), /fades=/);
});
