import { assert, assertEquals, assertThrows } from "@std/assert";
import { type Chain, OptionError, sink, src } from "gstpipe";
import { png } from "../image/support/images.ts";
import { picture, probe } from "../support/ffmpeg.ts";
import { scratch } from "../support/system.ts";
import { assertNear, frameHashes } from "./support.ts";

const [WIDTH, HEIGHT] = [96, 64];
const SIZE = { width: WIDTH, height: HEIGHT };
/** How far right of the middle the spot lies, in the frame's pixels. */
const SPOT = 20.3;

/** A picture of four times the frame's size, whose colour depends on the distance from its middle. */
function draw(path: string, paint: (x: number) => number[]) {
  Deno.writeFileSync(path, png(4 * WIDTH, 4 * HEIGHT, (x) => paint((x + 0.5) / 4 - WIDTH / 2)));
  return path;
}

const spot = (x: number) => Math.round(250 * Math.exp(-(((x - SPOT) / 3) ** 2)));

/** The middle row of each frame, as RGBA. */
async function rowsOf(chain: Chain<"video">, most = Infinity) {
  const rows = [];
  for await (const { data } of chain.caps({ format: "RGBA" }).frames()) {
    if (rows.push(data.slice(WIDTH * 2 * HEIGHT, WIDTH * (2 * HEIGHT + 4))) === most) break;
  }
  return rows;
}

/** How far right of the middle one channel's light is centred. */
function centreOf(row: Uint8Array, channel = 0) {
  const levels = [...row].filter((_, i) => i % 4 === channel);
  const moment = levels.reduce((sum, level, x) => sum + level * (x + 0.5 - WIDTH / 2), 0);
  return moment / levels.reduce((a, b) => a + b);
}

Deno.test("a zoom keeps to its path within a fiftieth of a pixel, in and out", async () => {
  await using at = await scratch();
  const image = draw(at("a.png"), (x) => [spot(x), 0, 0]);
  for (const [zoom, first, last] of [[1.05, 1, 1.05], [0.625, 1.6, 1], ["in", 1, 1.2]] as const) {
    const rows = await rowsOf(src.image(image, { ...SIZE, duration: "2s", zoom }));
    assertEquals(rows.length, 50);
    rows.forEach((row, i) =>
      assertNear(centreOf(row), SPOT * first * (last / first) ** (i / 49), 0.02)
    );
  }
});

Deno.test("fine detail is as sharp as in a still, and does not pulse", async () => {
  await using at = await scratch();
  // One wave in four pixels.
  const image = draw(at("a.png"), (x) => [128 + Math.round(100 * Math.sin(x * Math.PI / 2)), 0, 0]);
  const strength = (row: Uint8Array, scale: number) => {
    const waves = Array.from({ length: 64 }, (_, i) => [
      row[4 * (i + 16)] - 128,
      Math.sin((i + 16.5 - WIDTH / 2) / scale * Math.PI / 2),
    ]);
    return waves.reduce((sum, [a, b]) => sum + a * b, 0) /
      waves.reduce((sum, [, b]) => sum + b * b, 0);
  };
  const [still] = await rowsOf(src.image(image, { ...SIZE, numBuffers: 1 }));
  const rows = await rowsOf(src.image(image, { ...SIZE, numBuffers: 30, zoom: 1.1 }));
  const strengths = rows.map((row, i) => strength(row, 1.1 ** (i / 29)));
  assert(Math.min(...strengths) > 0.97 * strength(still, 1), `${strengths}`);
  strengths.slice(1).forEach((value, i) => assertNear(value, strengths[i], 0.7));
});

Deno.test("slides move on through their crossfades, and through a loop", async () => {
  await using at = await scratch();
  draw(at("1.png"), (x) => [spot(x), 0, 0]);
  draw(at("2.png"), (x) => [0, spot(x), 0]);
  const options = {
    ...SIZE,
    duration: "800ms",
    crossfade: "160ms",
    zoom: 1.5,
    loop: true,
  } as const;
  const rows = await rowsOf(src.slides(at.path, options), 62);
  for (const [channel, first, end] of [[0, 0, 22], [1, 18, 42], [0, 38, 62]]) {
    rows.slice(first, end).forEach((row, i) =>
      assertNear(centreOf(row, channel), SPOT * 1.5 ** (i / (end - first - 1)), 0.06)
    );
  }
});

Deno.test("a live image with no end sets off gently", async () => {
  await using at = await scratch();
  const image = draw(at("a.png"), (x) => [spot(x), 0, 0]);
  const rows = await rowsOf(src.image(image, { ...SIZE, fps: 25, zoom: 4, live: true }), 12);
  rows.forEach((row, i) =>
    assertNear(centreOf(row), SPOT * 4 ** ((1 - Math.cos(Math.PI * i / 250)) / 2), 0.02)
  );
});

Deno.test("a zoom into a file encodes every frame, and its bars narrow", async () => {
  await using at = await scratch();
  const image = draw(at("a.png"), () => [255, 255, 255]);
  await src.image(image, { duration: "400ms", zoom: 2, background: "blue" })
    .resize({ width: 64, height: 64, fit: "contain" }).to(sink.file(at("a.mp4"))).run();
  assertEquals((await probe(at("a.mp4"))).frames, 10);
  assertEquals(new Set((await frameHashes(at("a.mp4"))).slice(0, 6)).size, 6);
  const reds = await Promise.all(
    [0, 9].map(async (i) => (await picture(at("a.mp4"), i)).at(32, 2)[0]),
  );
  assert(reds[0] < 20 && reds[1] > 235, `${reds}`);
  assertThrows(() => src.image(image, { zoom: 5 }), OptionError, "must be at most 4");
});
