// A file that lacks something which went into it is never put in place.
import { assertEquals, assertRejects, assertThrows } from "@std/assert";
import { el, PipelineError, sink, src } from "../../mod.ts";
import { unevenEnd, verifyOutput } from "../../runtime/verify/outputs.ts";
import { framesOf, synthesize } from "../compiler/support.ts";
import { ROOT, scratch, succeed } from "../support/system.ts";

const pattern = src.test({ width: 64, height: 48, duration: "1s" });

Deno.test("an encoder that loses one frame fails the run, and no earlier file is replaced", async () => {
  await using folder = await scratch();
  await using plugins = await scratch();
  const build = 'cc -shared -fPIC -o "$1" "$2" $(pkg-config --cflags --libs gstreamer-1.0)';
  await succeed("sh", [
    "-c",
    build,
    "sh",
    plugins("libgstlossy.so"),
    `${ROOT}/tests/verify/lossy_encoder.c`,
  ]);
  for (const name of ["a.mp4", "a.mkv"]) {
    for (const each of [name, "good.webm"]) Deno.writeTextFileSync(folder(each), "earlier");
    const job = pattern.to(
      sink.file(folder("good.webm")),
      sink.file(folder(name), { encoder: "lossyenc" }),
    );
    const error = await assertRejects(
      () => job.run({ pluginDirs: [plugins.path] }),
      PipelineError,
      `"${folder(name)}" came out with only 29 of its 30 frames`,
    );
    assertEquals(error.kind, "incomplete");
  }
  assertEquals(
    folder.list().map((name) => Deno.readTextFileSync(folder(name))),
    Array(3).fill("earlier"),
  );
});

Deno.test("frames that the chain itself drops are no loss", async () => {
  await using folder = await scratch();
  const { warnings } = await pattern.pipe(el.videorate({ maxRate: 10 })).to(
    sink.file(folder("a.mp4")),
  ).run();
  assertEquals([warnings, (await framesOf(folder("a.mp4"))).length < 15], [[], true]);
});

Deno.test("with nothing to count or cut by, a stopped file whose sound runs on gets a warning", async () => {
  await using folder = await scratch();
  const uncounted = [{
    side: "output",
    path: "out",
    kind: "audio",
    frames: 0,
    corrupted: 0,
    length: 0,
    isWhole: true,
  }] as const;
  const said = async (seconds: number) =>
    unevenEnd(
      "out",
      await synthesize(folder("a.mp4"), ["testsrc=d=1:s=64x48", `sine=d=${seconds}`]),
      uncounted,
    )
      .map(({ message }) => message.split(". ")[0]);
  assertEquals([await said(1), await said(3)], [[], [
    '"out" was stopped with 1 s of picture and 3 s of sound',
  ]]);
});

Deno.test("a file is held to the sound that went in, and to frames that its edit list hides", async () => {
  await using folder = await scratch();
  const counts = { side: "output", path: "out", frames: 0, corrupted: 0, isWhole: true } as const;
  for (const name of ["a.mp4", "a.mkv"]) {
    const path = await synthesize(folder(name), ["testsrc=d=2:s=64x48", "sine=d=2"]);
    verifyOutput("out", path, [{ ...counts, kind: "audio", length: 2000 }]);
    assertThrows(
      () => verifyOutput("out", path, [{ ...counts, kind: "audio", length: 2400 }]),
      PipelineError,
      "only 2 s of its 2.4 s of sound",
    );
  }
  const silent = await synthesize(folder("b.mp4"), ["testsrc=d=2:s=64x48"]);
  assertThrows(
    () => verifyOutput("out", silent, [{ ...counts, kind: "audio", length: 500 }]),
    Error,
    "none of its sound",
  );

  // The stock muxer ends the edit list early where the rate falls and there are B-frames.
  const line =
    "concat name=c ! identity single-segment=true ! capssetter caps=video/x-raw,framerate=30/1 " +
    `! x264enc ! mp4mux ! filesink location=${folder("c.mp4")} ` + [30, 5]
      .map((fps) =>
        `videotestsrc pattern=ball num-buffers=20 ! video/x-raw,format=I420,framerate=${fps}/1 ! c.`
      ).join(" ");
  await succeed("gst-launch-1.0", line.split(" "));
  const shown = (await framesOf(folder("c.mp4"))).length;
  assertThrows(
    () =>
      verifyOutput("out", folder("c.mp4"), [{ ...counts, kind: "video", frames: 40, length: 0 }]),
    PipelineError,
    `only ${shown} of its 40 frames`,
  );
});
