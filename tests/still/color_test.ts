import { assert, assertEquals, assertMatch, assertThrows } from "@std/assert";
import { OptionError, sink, src } from "gstpipe";
import { assertColor, ffmpeg, picture, probe } from "../support/ffmpeg.ts";
import { scratch } from "../support/system.ts";
import { frameHashes, packets } from "./support.ts";

const SIZE = { width: 64, height: 48 };

Deno.test("a colour is exact in a picture, and encoded once in a video", async () => {
  await using at = await scratch();
  const red = src.color("#c81e28", { ...SIZE, duration: "2s" });
  await red.to(sink.file(at("a.png"))).run();
  assertEquals((await picture(at("a.png"))).at(63, 47), [200, 30, 40]);
  await red.to(sink.file(at("a.mp4"))).run();
  assertColor((await picture(at("a.mp4"), 49)).at(30, 20), [200, 30, 40], 1);
  const hashes = await frameHashes(at("a.mp4"));
  assertEquals([hashes.length, new Set(hashes).size], [50, 1]);
  assert((await packets(at("a.mp4"))).every(({ key, size }) => key || size < 20));
  assertMatch(String(red.to(sink.file("a.mp4"))), /^colorsrc .* hold=\d+ .* stillrepeat/);
});

Deno.test("a colour keeps its alpha in a PNG, and lies over black in a video", async () => {
  await using at = await scratch();
  const veil = src.color("#ff800080", { ...SIZE, duration: "40ms" });
  await veil.to(sink.file(at("a.png"))).run();
  const { bytes } = await ffmpeg("-i", at("a.png"), "-f", "rawvideo", "-pix_fmt", "rgba", "-");
  assertEquals([...bytes.subarray(0, 4)], [255, 128, 0, 128]);
  await veil.to(sink.file(at("a.mp4"))).run();
  assertColor((await picture(at("a.mp4"))).at(30, 20), [128, 64, 0], 2);
});

Deno.test("a colour is 1280x720, or 16:9 to one side, or the size of a resize", async () => {
  await using at = await scratch();
  const chains = [
    [src.color("navy"), 1280, 720],
    [src.color("navy", { height: 18 }), 32, 18],
    [src.color("navy").resize({ width: 21, height: 33, fit: "contain" }), 21, 33],
  ] as const;
  for (const [chain, ...size] of chains) {
    await chain.to(sink.file(at("a.png"))).run();
    const made = await picture(at("a.png"));
    assertEquals([made.width, made.height, made.at(0, 0)], [...size, [0, 0, 128]]);
  }
});

Deno.test("a colour with no length ends with its sound", async () => {
  await using at = await scratch();
  await ffmpeg("-f", "lavfi", "-i", "sine=d=1", at("a.wav"));
  await src.color("white", SIZE).audio(at("a.wav")).to(sink.file(at("a.mp4"))).run();
  assertEquals((await probe(at("a.mp4"))).frames, 25);
});

Deno.test("a word that is no colour is refused", () => {
  assertThrows(() => src.color("bluish"), OptionError, "must be a colour");
});
