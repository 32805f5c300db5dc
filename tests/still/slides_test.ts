import { assert, assertEquals, assertRejects } from "@std/assert";
import { sink, src } from "gstpipe";
import { ffmpeg, probe, writePng } from "../support/ffmpeg.ts";
import { scratch } from "../support/system.ts";
import * as video from "./support.ts";

const SIZE = { width: 64, height: 48 };

function gray(path: string, level: number, width = 64, height = 48) {
  return writePng(path, width, height, () => [level, level, level]);
}

/** The runs of frames that are nearest to one of four shades. */
async function slideLengths(path: string) {
  const shades = await video.frameShades(path);
  return video.runLengths(shades.map((shade) => Math.round((shade - 16) / 73)));
}

Deno.test("slides of mixed sizes, formats and lengths get exactly their frames", async (t) => {
  await using at = await scratch();
  await ffmpeg("-i", await gray(at("big.png"), 85, 401, 301), at("big.jpg"));
  const [white, tall] = [await gray(at("a.png"), 255), await gray(at("b.png"), 255, 85, 96)];
  const slides = [
    { image: white, duration: "40ms" },
    { image: at("big.jpg"), duration: "2.4s" },
    // Contained, it fills two thirds of the frame.
    { image: tall, duration: "80ms" },
    { image: white, duration: "120ms" },
    { image: at("big.jpg"), duration: "70s" },
    { image: tall, duration: "40ms" },
  ] as const;
  for (const name of ["out.mp4", "out.webm"]) {
    await t.step(name, async () => {
      await src.slides([...slides], SIZE).to(sink.file(at(name))).run();
      await video.assertOrdinary(at(name), 1817, 25);
      assertEquals(await slideLengths(at(name)), [1, 60, 2, 3, 1750, 1]);
    });
  }
});

Deno.test("a slide can last for hours", async () => {
  await using at = await scratch();
  const [dark, light] = [await gray(at("a.png"), 0), await gray(at("b.png"), 255)];
  const slides = [{ image: dark, duration: "150m" }, { image: light, duration: "1s" }] as const;
  await src.slides([...slides], { ...SIZE, fps: 2 }).to(sink.file(at("out.mp4"))).run();
  assertEquals(await slideLengths(at("out.mp4")), [18_000, 2]);
});

Deno.test("1,000 slides that are no whole number of frames do not drift", async () => {
  await using at = await scratch();
  const images = [await gray(at("a.png"), 0), await gray(at("b.png"), 255)];
  const slides = Array.from(
    { length: 1000 },
    (_, i) => ({ image: images[i % 2], duration: "110ms" as const }),
  );
  await src.slides(slides, { ...SIZE, fps: 29.97 }).to(sink.file(at("out.mp4"))).run();
  const lengths = await slideLengths(at("out.mp4"));
  assertEquals(lengths.length, 1000);
  let end = 0;
  lengths.forEach((length, i) =>
    video.assertNear(end += length, (i + 1) * 0.11 * 30000 / 1001, 0.5)
  );
  await video.assertOrdinary(at("out.mp4"), end, 30000 / 1001);
});

Deno.test("a crossfade keeps the length, and only its frames differ", async () => {
  await using at = await scratch();
  const slides = [await gray(at("a.png"), 0), await gray(at("b.png"), 255)]
    .map((image) => ({ image, duration: "6s" as const }));
  await ffmpeg("-f", "lavfi", "-i", "sine=d=20", at("a.wav"));
  await src.slides(slides, { ...SIZE, crossfade: "400ms" }).audio(at("a.wav"))
    .to(sink.file(at("out.mp4"))).run();
  await video.assertOrdinary(at("out.mp4"), 300, 25);
  const shades = await video.frameShades(at("out.mp4"));
  assertEquals(shades, shades.toSorted((a, b) => a - b));
  assertEquals(
    video.runLengths(await video.frameHashes(at("out.mp4"))).slice(1, -1),
    Array(10).fill(1),
  );
  video.assertNear(Number((await probe(at("out.mp4"))).audio.duration), 12, 0.05);
});

Deno.test("a picture is as good late in a show as at its start", async () => {
  await using at = await scratch();
  const [photo, plain] = [await video.photograph(at("a.png")), await gray(at("b.png"), 90)];
  const slides = [photo, plain, photo].map((image) => ({ image, duration: "1s" as const }));
  await src.slides(slides, { width: 160, height: 90 }).to(sink.file(at("out.mp4"))).run();
  const hashes = await video.frameHashes(at("out.mp4"));
  assertEquals(hashes[74], hashes[0]);
});

Deno.test("a missing slide is reported before anything is written", async () => {
  await using at = await scratch();
  const slides = [await gray(at("a.png"), 0), at("absent.png")]
    .map((image) => ({ image, duration: "1s" as const }));
  let progressed = false;
  const pipeline = src.slides(slides, SIZE).to(sink.file(at("out.mp4")));
  await assertRejects(
    () => pipeline.run({ onProgress: () => progressed = true }),
    Error,
    "absent.png",
  );
  assert(!progressed);
  assertEquals(at.list(), ["a.png"]);
});
