import { assert, assertEquals, assertMatch, assertNotMatch, assertThrows } from "@std/assert";
import { sink, src } from "gstpipe";
import { ffmpeg, probe, writePng } from "../support/ffmpeg.ts";
import { scratch } from "../support/system.ts";
import * as video from "./support.ts";

const SIZE = { width: 160, height: 90 };

Deno.test("keyframes are 10 s apart in a file, or as far as keyframeInterval says", async (t) => {
  await using at = await scratch();
  await ffmpeg(
    ...[
      "-f",
      "lavfi",
      "-i",
      "color=s=64x48:r=5:d=25",
      "-vf",
      "select=gt(mod(n\\,10)\\,0)+eq(n\\,0)",
    ],
    ...["-fps_mode", "passthrough", at("uneven.mkv")],
  );
  assertEquals((await probe(at("uneven.mkv"))).frames, 113);
  const chains = {
    still: src.image(await video.photograph(at("a.png")), { fps: 5, duration: "25s" }),
    moving: src.test({ ...SIZE, fps: 5, duration: "25s" }),
    uneven: src.file(at("uneven.mkv")),
  };
  for (const [name, chain] of Object.entries(chains)) {
    await t.step(name, async () => {
      await chain.to(
        sink.file(at("usual.mp4")),
        sink.file(at("usual.webm")),
        sink.file(at("chosen.mkv"), { keyframeInterval: "7s" }),
      ).run();
      const seconds = async (file: string) =>
        (await video.packets(at(file))).flatMap(({ key, time }) => key ? [Math.round(time)] : []);
      assertEquals(await seconds("usual.mp4"), [0, 10, 20]);
      assertEquals(await seconds("usual.webm"), [0, 10, 20]);
      assertEquals(await seconds("chosen.mkv"), [0, 7, 14, 21]);
    });
  }
});

Deno.test("live outputs keep keyframes 2 s apart, unless they are told otherwise", () => {
  const still = src.image("a.png", { fps: 30 });
  for (const end of [sink.hls("live/a.m3u8"), sink.rtsp(), sink.rtmp("rtmp://127.0.0.1/a/b")]) {
    assertMatch(String(still.to(end)), /stillgate ! x264enc .*key-int-max=60 /);
  }
  assertNotMatch(String(src.image("a.png", { live: true }).to(sink.file("a.mkv"))), /interval/);
  assertMatch(
    String(still.to(sink.rtsp({ keyframeInterval: "500ms" }))),
    /keyframe-interval=500000000 ! x264enc .*key-int-max=15 /,
  );
  for (const keyframeInterval of ["0s", "0.1ms", "61m"] as const) {
    assertThrows(() => sink.file("a.mp4", { keyframeInterval }), Error, "keyframeInterval");
  }
});

Deno.test("each slide and each part starts with a keyframe, however little it changes", async () => {
  await using at = await scratch();
  const images = await Promise.all(
    [10, 20, 30].map((dot) =>
      writePng(at(`${dot}.png`), 160, 90, (x, y) => x < dot && y < 9 ? [0, 0, 0] : [255, 255, 255])
    ),
  );
  const chains = [
    src.slides(images.map((image) => ({ image, duration: "1s" as const }))),
    src.sequence(images.map((image) => src.image(image, { duration: "1s" }))),
  ];
  for (const chain of chains) {
    await chain.to(sink.file(at("out.mp4"))).run();
    assertEquals(await video.keyframes(at("out.mp4")), [0, 25, 50]);
  }
});

Deno.test("a change to a small part of a still costs one P frame", async () => {
  await using at = await scratch();
  const chain = src.image(await video.photograph(at("a.png"), "320x180"), { duration: "12s" })
    .countdown("12s", { size: 16, position: "bottom" });
  await chain.to(sink.file(at("out.mp4"))).run();
  const all = await video.assertOrdinary(at("out.mp4"), 300, 25);
  assertEquals(await video.keyframes(at("out.mp4")), [0, 250]);
  assertEquals(video.runLengths(await video.frameHashes(at("out.mp4"))), Array(12).fill(25));
  assert(all[25].size < all[0].size / 5, `${all[25].size} of ${all[0].size} bytes`);
});

Deno.test("a title card costs the video after it nothing, and is encoded once", async () => {
  await using at = await scratch();
  await ffmpeg("-f", "lavfi", "-i", "testsrc2=s=160x90:d=6", "-crf", "10", at("talk.mp4"));
  const card = src.image(await video.photograph(at("a.png")), { duration: "25s" });
  await src.sequence([card, src.file(at("talk.mp4"))]).to(sink.file(at("both.mp4"))).run();
  await src.file(at("talk.mp4")).to(sink.file(at("plain.mp4"))).run();
  const both = await video.assertOrdinary(at("both.mp4"), 625 + 150, 25);
  assertEquals(video.runLengths(await video.frameHashes(at("both.mp4")))[0], 625);
  const bytes = (packets: { size: number }[]) => packets.reduce((sum, { size }) => sum + size, 0);
  const ratio = bytes(both.slice(625)) / bytes(await video.packets(at("plain.mp4")));
  assert(Math.abs(ratio - 1) < 0.03, `The moving part is ${ratio} times as large`);
});
