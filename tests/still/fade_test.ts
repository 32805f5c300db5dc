import { assert, assertEquals, assertMatch, assertRejects, assertThrows } from "@std/assert";
import { el, sink, src } from "gstpipe";
import { assertColor, ffmpeg, picture, probe } from "../support/ffmpeg.ts";
import { scratch } from "../support/system.ts";
import * as video from "./support.ts";

const SIZE = { width: 64, height: 48 };
const [BLACK, WHITE] = [16, 235];

/** The luma of each frame of a flat video. */
async function shadesOf(path: string) {
  return (await video.rawFrames(path, SIZE.width * SIZE.height)).map((frame) => frame[0]);
}

/** Checks that white frames rise from black over `rise` frames, and sink to it over `fall`. */
function assertFaded(shades: number[], count: number, rise: number, fall: number) {
  assertEquals(shades.length, count);
  shades.forEach((shade, index) => {
    const share = Math.min(1, rise ? index / rise : 1, fall ? (count - 1 - index) / fall : 1);
    const expected = BLACK + share * (WHITE - BLACK);
    assert(Math.abs(shade - expected) <= 6, `Frame ${index} is ${shade}, not ${expected}`);
  });
}

/** The loudest sample in each tenth of a second, as a share of the loudest of all. */
async function loudness(path: string) {
  const { bytes } = await ffmpeg("-i", path, "-ac", "1", "-ar", "8000", "-f", "s16le", "-");
  const samples = new Int16Array(bytes.slice().buffer);
  const peaks = Array.from(
    { length: Math.floor(samples.length / 800) },
    (_, i) => Math.max(...samples.subarray(i * 800, (i + 1) * 800)),
  );
  return peaks.map((peak) => peak / Math.max(...peaks));
}

const white = (seconds: number) => ["-f", "lavfi", "-i", `color=white:s=64x48:d=${seconds}`];
const tone = (seconds: number) => ["-f", "lavfi", "-i", `sine=d=${seconds}`];

Deno.test("stills and moving video fade from the first frame and to the last", async (t) => {
  await using at = await scratch();
  const chains = {
    still: src.color("white", { ...SIZE, duration: "2s" }),
    moving: src.test({ ...SIZE, fps: 25, pattern: "white", duration: "2s" }),
  };
  const fades = [[10, 20], [0, 1], [1, 0], [40, 60]];
  for (const [name, chain] of Object.entries(chains)) {
    await t.step(name, async () => {
      for (const [rise, fall] of fades) {
        // Each lands on the nearest frame.
        const { warnings } = await chain.fade({ in: `${rise * 40 + 9}ms`, out: `${fall * 40}ms` })
          .to(sink.file(at("a.mp4")), sink.file(at("a.webm"), { quality: 100 })).run();
        assertEquals(warnings, []);
        assertFaded(await shadesOf(at("a.mp4")), 50, rise, fall);
        assertFaded(await shadesOf(at("a.webm")), 50, rise, fall);
      }
    });
  }
});

Deno.test("a fade has its colour, in files and in frames", async () => {
  await using at = await scratch();
  const chain = src.color("blue", { ...SIZE, duration: "1s" }).fade({ out: "400ms", color: "red" });
  await chain.to(sink.file(at("a.mp4"))).run();
  assertColor((await picture(at("a.mp4"), 14)).at(9, 9), [0, 0, 255]);
  assertColor((await picture(at("a.mp4"), 19)).at(9, 9), [128, 0, 128], 6);
  assertColor((await picture(at("a.mp4"), 24)).at(9, 9), [255, 0, 0]);
  const reds = [];
  for await (const { data } of chain.convert({ format: "RGBA" }).frames()) reds.push(data[0]);
  assertEquals([reds.length, reds[14], reds[19], reds[24]], [25, 0, 128, 255]);
});

Deno.test("a branch that holds frames back does not stop the others", async () => {
  const { warnings } = await src.test({ ...SIZE, fps: 25, duration: "4s" })
    .to((branch) => branch.fade({ out: "3s" }).to(sink.fake()), sink.fake()).run();
  assertEquals(warnings, []);
});

Deno.test("the fade out ends on the last frame, whatever was known of the length", async (t) => {
  await using at = await scratch();
  await ffmpeg(...white(2), ...tone(2.6), at("longer_sound.mkv"));
  await ffmpeg(...white(2), "-live", "1", at("no_length.mkv"));
  await ffmpeg(...tone(2), at("song.wav"));
  assert((await probe(at("longer_sound.mkv"))).seconds > 2.5);
  assert(Number.isNaN((await probe(at("no_length.mkv"))).seconds));
  const chains = {
    "a header that says more": src.file(at("longer_sound.mkv")),
    "a header that says nothing": src.file(at("no_length.mkv")),
    "the length of the sound": src.color("white", SIZE).audio(at("song.wav")),
  };
  for (const [name, chain] of Object.entries(chains)) {
    await t.step(name, async () => {
      const { warnings } = await chain.fade({ out: "600ms" }).to(sink.file(at("a.mp4"))).run();
      assertEquals(warnings, []);
      assertFaded(await shadesOf(at("a.mp4")), 50, 0, 15);
    });
  }
});

Deno.test("a frame that stands for seconds fades too", async () => {
  await using at = await scratch();
  await ffmpeg(
    ...white(4),
    "-vf",
    "select=lt(n\\,5)+gt(n\\,97)",
    "-fps_mode",
    "passthrough",
    at("idle.mkv"),
  );
  assertEquals((await probe(at("idle.mkv"))).frames, 7);
  await src.file(at("idle.mkv")).fade({ in: "1s", out: "1s" }).to(sink.file(at("a.mkv"))).run();
  const shades = await shadesOf(at("a.mkv"));
  assertFaded([...shades.slice(0, 25), WHITE, ...shades.slice(-25)], 51, 25, 25);
  video.assertNear((await probe(at("a.mkv"))).seconds, 4, 0.01);
});

Deno.test("a fade out that cannot be held back goes by the length, and warns if that was wrong", async () => {
  await using at = await scratch();
  const warningsAt = async (length: number) => {
    const fade = el("videofade", { out: 4e8, length, maxBytes: 10_000 });
    const chain = src.test({ ...SIZE, fps: 25, pattern: "white", duration: "2s" }).pipe(fade);
    return (await chain.to(sink.file(at("a.mp4"))).run({ onWarning() {} })).warnings;
  };
  assertEquals(await warningsAt(2e9), []);
  assertFaded(await shadesOf(at("a.mp4")), 50, 0, 10);
  for (const length of [0, 1e9, 3e9]) {
    assertMatch((await warningsAt(length))[0].message, /fade out is uneven.* 2\.00 s/);
    video.assertNear((await shadesOf(at("a.mp4"))).at(-1)!, BLACK, 1);
  }
});

Deno.test("sound fades with the picture, and alone", async () => {
  await using at = await scratch();
  await ffmpeg(...white(3), ...tone(3), at("clip.mp4"));
  const fades = { in: "1s", out: "1s" } as const;
  await src.file(at("clip.mp4")).fade(fades).to(sink.file(at("both.mkv"))).run();
  await src.audio(at("clip.mp4")).fade(fades).to(sink.file(at("alone.mkv"))).run();
  assertFaded(await shadesOf(at("both.mkv")), 75, 25, 25);
  for (const name of ["both.mkv", "alone.mkv"]) {
    const peaks = await loudness(at(name));
    [[0, 0.1], [4, 0.5], [15, 1], [25, 0.5], [29, 0.1]].forEach(([tenth, share]) =>
      video.assertNear(peaks[tenth], share, 0.09)
    );
  }
});

Deno.test("a live chain fades out by its length, and holds nothing back", async () => {
  await using at = await scratch();
  const chain = src.color("white", { ...SIZE, duration: "1s", live: true }).fade({ out: "200ms" });
  const pipeline = chain.to(sink.file(at("a.mkv")));
  assertMatch(String(pipeline), /videofade .*length=1000000000 max-bytes=0/);
  await pipeline.run();
  video.assertNear((await shadesOf(at("a.mkv"))).at(-1)!, BLACK, 1);
});

Deno.test("a fade out is refused where there is no end, and a fade of nothing always", async () => {
  await using at = await scratch();
  const endless = src.color("white", SIZE);
  await assertRejects(
    () => endless.fade({ out: "1s" }).to(sink.fake()).check(),
    Error,
    "never ends, so it cannot fade out",
  );
  await endless.fade({ in: "1s" }).to(sink.file(at("a.png"))).check();
  assertThrows(() => endless.fade({ color: "red" }), Error, '"in", "out" or both');
});
