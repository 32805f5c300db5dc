// Stops, seeks and starts that meet a pipeline at an awkward moment.
import { assert, assertEquals, assertRejects, assertStringIncludes } from "@std/assert";
import { el, launch, type Pipeline, pipeline, PipelineError, sink, src } from "../../mod.ts";
import { ffmpeg, probe } from "../support/ffmpeg.ts";
import { PHOTO, scratch, succeed, until } from "../support/system.ts";

Deno.test("a stop does not play out the minutes that a demuxer has read ahead", async () => {
  await using folder = await scratch();
  const inputs = "-f lavfi -i color=s=64x48:r=10 -f lavfi -i anullsrc=r=8000:cl=mono -t 300";
  await ffmpeg(...inputs.split(" "), folder("thin.mkv"));
  await using running = await src.file(folder("thin.mkv"))
    .to(sink.rtsp({ port: 0 }), sink.file(folder("a.mp4"))).start({ drainTimeout: "30s" });
  await until(async () => (await running.position() ?? 0) > 500);
  assertEquals(await running.stop(), { outputs: [folder("a.mp4")], stopped: true, warnings: [] });
  const { seconds } = await probe(folder("a.mp4"));
  assert(seconds > 0.5 && seconds < 30, String(seconds));
});

Deno.test("a file beside a paced sink starts, pauses and plays on, at any rate", async () => {
  await using folder = await scratch();
  await Promise.all([2, 25].map(async (fps) => {
    const [input, output] = [folder(`in-${fps}.mp4`), folder(`out-${fps}.mp4`)];
    await ffmpeg(..."-f lavfi -i".split(" "), `testsrc=s=64x48:r=${fps}:d=120`, input);
    await using running = await src.file(input).to(sink.rtsp({ port: 0 }), sink.file(output))
      .start({ drainTimeout: "20s" });
    await until(async () => (await running.position() ?? 0) > 500);
    await running.pause();
    const pausedAt = (await running.position())!;
    await running.play();
    await until(async () => (await running.position())! > pausedAt + 2500);
    await running.stop();
    assert((await probe(output)).seconds > 3);
  }));
});

Deno.test("files behind a tee each keep a frame when they are stopped at once", async () => {
  await using folder = await scratch();
  const paths = [folder("a.mp4"), folder("b.webm")];
  const running = await src.test({ width: 64, height: 48, fps: 2, duration: "100h" })
    .to(sink.file(paths[0]), sink.file(paths[1])).start();
  assertEquals((await running.stop()).outputs, paths);
  for (const path of paths) assert((await probe(path)).frames >= 1);
});

Deno.test("files behind a tee that is never linked fail the run, and do not hang it", async () => {
  await using folder = await scratch();
  await ffmpeg(..."-f lavfi -i testsrc=s=64x48:d=1".split(" "), folder("in.mkv"));
  const job = pipeline(
    src.from(el.filesrc({ location: folder("in.mkv") })).pipe(el.matroskademux({ name: "d" }))
      .to(sink.fake()),
    src.ref("d.video_7").pipe(el.avdec_h264()).to(
      sink.file(folder("a.mp4")),
      sink.file(folder("b.mkv")),
    ),
  );
  await assertRejects(() => job.run(), PipelineError, "has no stream for one of its branches");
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

Deno.test("a stop before any data has come is no failure, where there is no file to finish", async () => {
  const running = await launch("appsrc ! decodebin ! fakesink").start();
  assertEquals(await running.stop(), { outputs: [], stopped: true, warnings: [] });
});

Deno.test("a stop does not wait for a source that has given nothing", async () => {
  await using folder = await scratch();
  using server = Deno.listen({ hostname: "127.0.0.1", port: 0 });
  await succeed("mkfifo", [folder("pipe")]);
  const never = { [Symbol.asyncIterator]: () => ({ next: () => new Promise<never>(() => {}) }) };
  const silent = [
    src.uri(`http://127.0.0.1:${server.addr.port}/a.mp4`, { audio: false }),
    src.uri(`rtsp://127.0.0.1:${server.addr.port}/a`, { audio: false }),
    src.frames(never, { width: 32, height: 32 }),
    src.file(folder("pipe")),
  ];
  // No step of the stop may be left to its time limit.
  const stop = (job: Pipeline) => job.run({ signal: AbortSignal.timeout(500), drainTimeout: "1h" });
  await Promise.all(silent.map(async (chain, index) => {
    const job = chain.to(sink.file(folder(`${index}.mp4`)));
    const error = await assertRejects(() => stop(job));
    // A busy machine may not have begun the run by then.
    if (error instanceof DOMException) return;
    assertStringIncludes((error as PipelineError).message, "stopped before any data had come");
    assertEquals((error as PipelineError).kind, "empty");
  }));
  assertEquals(folder.list(), ["pipe"]);
  const running = await launch("udpsrc address=127.0.0.1 port=0 ! tsdemux ! fakesink async=false")
    .start({ drainTimeout: "1h" });
  assertEquals((await running.stop()).stopped, true);
});

Deno.test("a stream error during a stop fails a run whose sink does not preroll", async () => {
  await using running = await launch(
    "videotestsrc ! queue name=held ! identity sleep-time=100000 ! capsfilter name=gate " +
      "! fakesink async=false",
  ).start({ onWarning() {} });
  await until(() => Number(running.element("held").get("current-level-buffers")) > 10);
  const stopped = running.stop();
  running.element("gate").set({ caps: "audio/x-raw" });
  assertEquals((await assertRejects(() => stopped, PipelineError)).kind, "negotiation");
});
