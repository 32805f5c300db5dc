// Runs the jobs that some release of GStreamer gets wrong by itself, on this machine's release.
import { assert, assertAlmostEquals, assertEquals } from "@std/assert";
import { el, launch, sink, src } from "../../mod.ts";
import { framesOf, planOf, synthesize } from "../compiler/support.ts";
import { assertColor, picture, probe, writePng } from "../support/ffmpeg.ts";
import { scratch } from "../support/system.ts";
import { hostOf } from "./emitted.ts";

const SMALL = { width: 64, height: 64 };
const RED = [200, 30, 40];

Deno.test("a recording whose first frame comes late starts at zero", async () => {
  await using files = await scratch();
  const late = src.from(el.videotestsrc({ isLive: true, numBuffers: 5, timestampOffset: 5e8 }));
  const paths = ["mp4", "mov", "mkv", "webm"].map((type) => files(`a.${type}`));
  await late.to(...paths.map((path) => sink.file(path))).run();
  // What 1.16 is given runs on any release.
  await launch(planOf(late.to(sink.file(files("b.mkv"))), hostOf(16, true)).launch).run();
  for (const path of [...paths, files("b.mkv")]) {
    const frames = await framesOf(path);
    assertEquals([frames.length, frames[0].time], [5, 0], path);
  }
});

Deno.test("starttogether keeps the distance between the tracks, whichever is first", async () => {
  await using files = await scratch();
  for (const [video, audio] of [[7, 8], [8, 7]]) {
    await launch(`starttogether name=s matroskamux name=m ! filesink location=${files("a.mkv")}
      videotestsrc num-buffers=3 timestamp-offset=${video * 1e9} ! jpegenc ! s.video_sink
      audiotestsrc num-buffers=3 timestamp-offset=${audio * 1e9} ! s.audio_sink
      s.video_src ! m.video_0 s.audio_src ! m.audio_0`).run();
    const found = await probe(files("a.mkv"));
    assertEquals([+found.video.start_time, +found.audio.start_time], [video - 7, audio - 7]);
  }
});

Deno.test("a compositor can be resized, and 29.97 frames a second is 30000/1001", async () => {
  await using files = await scratch();
  const pattern = src.test({ ...SMALL, fps: 29.97, numBuffers: 30 });
  await src.merge([pattern, pattern], { into: el.compositor() }).resize({ width: 32 })
    .to(sink.file(files("mixed.mp4"))).run();
  const { video, frames } = await probe(files("mixed.mp4"));
  assertEquals([video.width, video.height, frames], [32, 32, 30]);
  await pattern.to(sink.file(files("a.mp4"))).run();
  assertEquals((await probe(files("a.mp4"))).video.avg_frame_rate, "30000/1001");
});

Deno.test("each codec keeps colours, keeps its keyframe interval, and goes with AAC", async () => {
  await using files = await scratch();
  const image = await writePng(files("red.png"), 64, 64, () => RED);
  const song = await synthesize(files("a.wav"), ["sine=d=3"]);
  for (const codec of ["h264", "h265", "vp8", "vp9"] as const) {
    const path = files(`${codec}.mkv`);
    await src.image(image, { fps: 5 }).audio(song)
      .to(sink.file(path, { codec, encodeOnce: false, keyframeInterval: "2s" })).run();
    assertColor((await picture(path)).at(32, 32), RED);
    const keys = (await framesOf(path)).filter(({ isKey }) => isKey);
    assertEquals(keys.length, 2, codec);
    assertAlmostEquals(keys[1].time, 2, 0.05);
    const { video, audio } = await probe(path);
    assertEquals(audio.codec_name, "aac");
    if (/^h26/.test(codec)) assertEquals(video.color_space, "bt709");
  }
});

Deno.test("a snapshot holds one picture, alone or beside a video", async () => {
  await using files = await scratch();
  const clip = src.file(await synthesize(files("in.mp4"), ["testsrc=d=1:s=64x64"]));
  await clip.queue().to(sink.file(files("a.png"))).run();
  await clip.queue().to(sink.file(files("a.jpg"))).run();
  await clip.to(...["b.png", "b.jpg", "b.mp4"].map((name) => sink.file(files(name)))).run();
  for (const name of ["a.png", "a.jpg", "b.png", "b.jpg"]) {
    const text = new TextDecoder("latin1").decode(Deno.readFileSync(files(name)));
    assertEquals(text.match(/IHDR|JFIF/g)?.length, 1, name);
  }
  assertEquals((await probe(files("b.mp4"))).frames, 25);
});

Deno.test("an HLS segment stays on disk after it has left the list", async () => {
  await using files = await scratch();
  const playlist = files("a.m3u8");
  await src.test({ ...SMALL, duration: "3.5s" })
    .to(sink.hls(playlist, { segment: "1s", window: 1 })).run();
  const segments = files.list().filter((name) => name.endsWith(".ts"));
  const text = Deno.readTextFileSync(playlist);
  assertEquals([segments.length, files.list().length], [4, 5]);
  assertEquals(text.match(/.*\.ts$/gm), segments.slice(1));
  assert(text.includes("#EXT-X-ENDLIST"));
});
