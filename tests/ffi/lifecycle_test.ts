import { assert, assertEquals, assertStringIncludes } from "@std/assert";
import { launch, sink, src } from "gstpipe";
import { ffmpeg } from "../support/ffmpeg.ts";
import { delay, DENO, denoRun, scratch, spawnScript, succeed } from "../support/system.ts";
import { script } from "./support.ts";

const LIVE = "videotestsrc is-live=true ! video/x-raw,width=16,height=16,framerate=5/1 ! fakesink";

async function* oneFrameThenSilence(): AsyncGenerator<Uint8Array> {
  yield new Uint8Array(4);
  await new Promise(() => {});
}

Deno.test("with 100 pipelines playing and 40 waiting for frames, files and timers still work", async () => {
  const running = await Promise.all(Array.from({ length: 100 }, () => launch(LIVE).start()));
  const idle = new AbortController();
  const readers = Array.from(
    { length: 40 },
    () =>
      src.frames(oneFrameThenSilence(), { format: "RGBA", width: 1, height: 1, fps: 1 }).frames({
        signal: idle.signal,
      }),
  );
  await Promise.all(readers.map((frames) => frames.next()));
  const waiting = readers.map((frames) => frames.next());

  // Were a call parked for each of them, these would never finish.
  for (let i = 0; i < 50; i++) {
    assert((await Deno.readFile(import.meta.filename!)).length > 0);
    await delay(1);
  }
  idle.abort();
  assert((await Promise.all(waiting)).every(({ done }) => done));
  const results = await Promise.all(running.map((pipeline) => pipeline.stop()));
  assertEquals(results.filter(({ stopped }) => stopped).length, 100);
});

Deno.test("a stop at any moment of the start, and a second stop, end the run", async () => {
  const endless = src.test().queue().to(sink.fake());
  for (let i = 0; i < 40; i++) {
    const signal = AbortSignal.timeout(i % 8);
    await endless.run({ signal }).catch((error) => assertEquals(error, signal.reason));
    const running = await endless.start();
    const results = await Promise.all([running.stop(), running.stop(), running.done]);
    assertEquals(results.map(({ stopped }) => stopped), [true, true, true]);
  }
});

Deno.test("descriptors stay flat and the leaks tracer finds nothing, though it can", async () => {
  await using folder = await scratch();
  await ffmpeg("-f", "lavfi", "-i", "testsrc=s=32x32:d=0.2", "-c:v", "mjpeg", folder("a.mkv"));
  const env = {
    GST_TRACERS: "leaks",
    GST_DEBUG: "GST_TRACER:7",
    GST_DEBUG_NO_COLOR: "1",
    G_DEBUG: "fatal-criticals",
  };
  const run = async (...args: string[]) => {
    const { code, stdout, stderr } = await script("leaks", [folder("a.mkv"), ...args], env);
    assertEquals(code, 0, stderr);
    const alive = stderr.match(/object-alive, type-name=\(string\)\w+, address.*/g) ?? [];
    return { descriptors: stdout.split("\n").map(Number), alive };
  };
  const { descriptors, alive } = await run();
  assertEquals(alive, []);
  assert(Math.min(...descriptors.slice(-3)) <= descriptors[1], `${descriptors}`);
  assertStringIncludes((await run("leak")).alive.join(), "GstBuffer");
});

Deno.test("a script lives as long as its pipeline plays, and no longer", async () => {
  await using folder = await scratch();
  const { code, stdout } = await spawnScript(
    folder.path,
    `launch("videotestsrc num-buffers=5 ! fakesink sync=true").start()
      .then((running) => running.done).then(() => console.log("ended"));`,
  ).result;
  assertEquals([code, stdout], [0, "ended\n"]);
});

Deno.test("an exit or an uncaught error while playing neither hangs nor crashes", async () => {
  await using folder = await scratch();
  for (const [ending, expected] of [["Deno.exit(7)", 7], ["throw new Error('mine')", 1]] as const) {
    const { code, stderr } = await spawnScript(
      folder.path,
      `await launch("videotestsrc ! x264enc tune=zerolatency ! avdec_h264 ! videoconvert ! fakesink").start();
      const frames = src.test().frames();
      for (let i = 0; i < 50; i++) await frames.next();
      ${ending};`,
    ).result;
    assertEquals(code, expected, stderr);
  }
});

Deno.test("two Workers run pipelines at once, and a third after they have gone", async () => {
  assertEquals(await script("workers", ["together"]), { code: 0, stdout: "200 300 5", stderr: "" });
});

Deno.test("terminating a Worker stops its pipelines", async () => {
  assertEquals(await script("workers", ["terminate"]), {
    code: 0,
    stdout: "playing 5",
    stderr: "",
  });
});

Deno.test("running out of descriptors is an error with its cure, not a pipeline that never ends", async () => {
  const run = denoRun(`${import.meta.dirname}/scripts/exhaust.ts`);
  const { stdout, stderr } = await succeed("sh", [
    "-c",
    'ulimit -n 100 && exec "$@"',
    "sh",
    DENO,
    ...run,
  ]);
  assertStringIncludes(stdout, "ulimit -n");
  assertEquals(stderr, "");
});

Deno.test("a permission for listed libraries only is not mistaken for a missing library", async () => {
  const { stderr } = await script("exhaust", [], {}, ["--allow-ffi=libgstreamer-1.0.so.0"]);
  assertStringIncludes(stderr, "--allow-ffi, with no list of paths");
});
