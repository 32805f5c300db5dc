// Stops, seeks and starts that meet a pipeline at an awkward moment.
import { assert, assertEquals, assertRejects } from "@std/assert";
import { launch, PipelineError, sink, src } from "../../mod.ts";
import { ffmpeg, probe } from "../support/ffmpeg.ts";
import { PHOTO, scratch, until } from "../support/system.ts";

Deno.test("a stop does not play out the minutes that a demuxer has read ahead", async () => {
  await using folder = await scratch();
  const inputs = "-f lavfi -i color=s=64x48:r=10 -f lavfi -i anullsrc=r=8000:cl=mono -t 300";
  await ffmpeg(...inputs.split(" "), folder("thin.mkv"));
  await using running = await src.file(folder("thin.mkv"))
    .to(sink.rtsp({ port: 0 }), sink.file(folder("a.mp4"))).start({ drainTimeout: "30s" });
  await until(async () => (await running.position() ?? 0) > 500);
  assertEquals(await running.stop(), { outputs: [folder("a.mp4")], stopped: true });
  const { seconds } = await probe(folder("a.mp4"));
  assert(seconds > 0.5 && seconds < 30, String(seconds));
});

Deno.test("a stop finishes the file of a src.frames that is stuck", async () => {
  await using folder = await scratch();
  const stuck = Promise.withResolvers<void>();
  async function* three() {
    for (let count = 0; count < 3; count++) yield new Uint8Array(64 * 48 * 4);
    stuck.resolve();
    await new Promise(() => {});
  }
  await using running = await src.frames(three(), { width: 64, height: 48 })
    .to(sink.file(folder("a.mp4"))).start();
  await stuck.promise;
  await running.stop();
  assertEquals((await probe(folder("a.mp4"))).frames, 3);
});

Deno.test("a stop closes the generator of src.frames, and keeps a frame", async () => {
  await using folder = await scratch();
  let closed = false;
  function* endless() {
    try {
      for (;;) yield new Uint8Array(64 * 48 * 4);
    } finally {
      closed = true;
    }
  }
  const running = await src.frames(endless(), { width: 64, height: 48 })
    .to(sink.file(folder("a.mp4"))).start();
  await running.stop();
  await until(() => closed);
  assert((await probe(folder("a.mp4"))).frames >= 1);
});

Deno.test("a seek is refused with a live sink, which plays on", async () => {
  await using folder = await scratch();
  const sinks = [
    sink.hls(folder("live/index.m3u8")),
    sink.rtsp({ port: 0 }),
    sink.rtmp("rtmp://127.0.0.1:9/app/key"),
  ];
  await Promise.all(sinks.map(async (each) => {
    await using running = await src.test({ width: 64, height: 48 }).to(each).start();
    await assertRejects(() => running.seek("1s"), PipelineError, "while a live sink is sending");
    assertEquals((await running.stop()).stopped, true);
  }));
});

Deno.test("a seek of a live source that was paused before its first frame is answered", async () => {
  await using running = await launch("udpsrc address=127.0.0.1 port=0 ! fakesink").start();
  await running.pause();
  await assertRejects(() => running.seek("1s"), PipelineError, "the source is live");
});

Deno.test("recordings that start together each take a name of their own", async () => {
  await using folder = await scratch();
  const recording = src.image(PHOTO, { width: 64, live: true, numBuffers: 5 })
    .to(sink.file(folder("a.mp4")));
  const results = await Promise.all([recording.run(), recording.run(), recording.run()]);
  const paths = results.flatMap(({ outputs }) => outputs).sort();
  assertEquals(paths, ["a-1.mp4", "a-2.mp4", "a.mp4"].map((name) => folder(name)));
  for (const path of paths) assertEquals((await probe(path)).frames, 5);
});
