// Failures and stops: a clear error or a playable file, and nothing lost.
import {
  assert,
  assertEquals,
  assertMatch,
  assertRejects,
  assertStringIncludes,
} from "@std/assert";
import fc from "fast-check";
import { CheckError, el, launch, type Pipeline, PipelineError, sink, src } from "../../mod.ts";
import { probe, writePng } from "../support/ffmpeg.ts";
import { DENO, denoRun, PHOTO, scratch, spawnScript, succeed, until } from "../support/system.ts";

const failure = (pipeline: Pipeline, options = {}): Promise<PipelineError> =>
  assertRejects(() => pipeline.run(options), PipelineError);
const long = src.test({ pattern: "ball", duration: "100h" });

async function withEarlierFile() {
  const folder = await scratch();
  Deno.writeTextFileSync(folder("a.mp4"), "earlier");
  return Object.assign(folder, {
    assertUntouched(...others: string[]) {
      assertEquals(folder.list(), ["a.mp4", ...others].sort());
      assertEquals(Deno.readTextFileSync(folder("a.mp4")), "earlier");
    },
  });
}

Deno.test("a missing or broken image names itself, and leaves an earlier file alone", async () => {
  await using folder = await withEarlierFile();
  const job = src.image(folder("x.png"), { numBuffers: 3 }).to(sink.file(folder("a.mp4")));
  const missing = await failure(job);
  assertEquals([missing.kind, missing.element], ["not-found", "staticimagesrc"]);
  assertStringIncludes(missing.message, `"${folder("x.png")}": there is no such file`);
  Deno.writeTextFileSync(folder("x.png"), "not a picture");
  const broken = await failure(job);
  assertMatch(broken.element!, /^staticimagesrc/);
  assertStringIncludes(broken.message, folder("x.png"));
  assertStringIncludes(broken.message, "not a PNG or JPEG");
  folder.assertUntouched("x.png");
});

Deno.test("a failure half-way, or no frame at all, leaves an earlier file alone", async () => {
  await using folder = await withEarlierFile();
  const output = sink.file(folder("a.mp4"));
  const halfway = await failure(
    long.pipe(el("identity", { name: "fuse", errorAfter: 60 })).to(output),
  );
  assertEquals(halfway.element, "fuse");
  for (const name of ["a.mp4", "b.webm", "c.png"]) {
    const empty = await failure(
      src.frames([], { width: 32, height: 32 }).to(sink.file(folder(name))),
    );
    assertEquals(empty.kind, "empty");
  }
  const thrown = new Error("from the generator");
  function* breaks() {
    yield new Uint8Array(32 * 32 * 4);
    throw thrown;
  }
  assertEquals(
    await assertRejects(() => src.frames(breaks(), { width: 32, height: 32 }).to(output).run()),
    thrown,
  );
  assertEquals(
    await assertRejects(() =>
      long.to(output).run({
        onProgress() {
          throw thrown;
        },
      })
    ),
    thrown,
  );
  folder.assertUntouched();
});

Deno.test("an endless source into a video file is refused, with the cure", async () => {
  await using folder = await withEarlierFile();
  for (
    const chain of [
      src.image(PHOTO),
      src.image(PHOTO, { numBuffers: 0 }).text("a"),
      src.test().queue(),
      src.from(el("videotestsrc")).pipe(el("timeoverlay")),
      src.slides([{ image: PHOTO, duration: "1s" }], { loop: true }),
      src.merge([src.test({ numBuffers: 1 }), src.test()], { into: el("compositor") }),
    ]
  ) {
    assertMatch(
      (await failure(chain.to(sink.file(folder("a.mp4"))))).message,
      /never ends.*duration: "10s"/,
    );
  }
  folder.assertUntouched();
});

Deno.test("a place that cannot be written is named", async () => {
  await using folder = await scratch();
  Deno.mkdirSync(folder("dir.mp4"));
  const to = (...names: string[]) =>
    src.test({ numBuffers: 1 }).to(...names.map((name) => sink.file(folder(name))));
  assertStringIncludes((await failure(to("no/a.mp4"))).message, "its folder does not exist");
  assertStringIncludes((await failure(to("dir.mp4"))).message, "it is a folder");
  assertStringIncludes((await failure(to("a.mp4", "./a.mp4"))).message, "two sinks write to it");
  assertEquals(folder.list(), ["dir.mp4"]);
});

Deno.test("an unwritable folder", async () => {
  await using folder = await scratch();
  Deno.mkdirSync(folder("locked"), { mode: 0o555 });
  Deno.writeTextFileSync(
    folder("script.ts"),
    `import { sink, src } from "gstpipe";
    await src.test({ numBuffers: 1 }).to(sink.file("ok.mp4"), sink.file("locked/a.mp4")).run()
      .catch((error) => console.log(error.kind, error.element, error.message));`,
  );
  // Root ignores a folder's mode unless it gives up the right to.
  const limited = Deno.uid() === 0 ? ["setpriv", "--bounding-set=-dac_override"] : ["env"];
  const { stdout } = await succeed(limited[0], [
    ...limited.slice(1),
    DENO,
    ...denoRun("script.ts"),
  ], { cwd: folder.path });
  assertMatch(
    stdout,
    /^permission filesink Cannot write "locked\/a.mp4": permission is denied\. Choose/,
  );
  assertEquals(folder.list(), ["locked", "script.ts"]);
});

Deno.test("a full disk", async () => {
  await using folder = await withEarlierFile();
  const noise = src.test({ pattern: "snow", numBuffers: 100 });
  Deno.symlinkSync("/dev/full", folder("full.mkv"));
  const full = await failure(noise.to(sink.file(folder("full.mkv"))));
  assertEquals(full.kind, "disk-full");
  assertMatch(full.message, /filesink.*disk is full\. Free some space/);

  // A limit on file size makes writes to an ordinary file fail part of the way through.
  Deno.writeTextFileSync(
    folder("script.ts"),
    `import { sink, src } from "gstpipe";
    await src.test({ pattern: "snow", numBuffers: 1000 }).to(sink.file("a.mp4")).run()
      .catch((error) => console.log(error.kind, error.message));`,
  );
  const limited = [
    "-c",
    'trap "" XFSZ; ulimit -f 4000; exec "$@"',
    "bash",
    DENO,
    ...denoRun("script.ts"),
  ];
  assertMatch((await succeed("bash", limited, { cwd: folder.path })).stdout, /^disk-full /);
  folder.assertUntouched("full.mkv", "script.ts");
});

Deno.test("caps that cannot be agreed show both sides, before or during the run", async () => {
  const early = await failure(src.image(PHOTO, { width: 100 }).caps({ width: 64 }).to(sink.fake()));
  assert(early instanceof CheckError);
  assertMatch(early.message, /gives: .*width=100.*takes: .*width=64/s);
  assertStringIncludes(early.gstMessage!, "could not link");
  const late = await failure(src.file(PHOTO).caps({ framerate: 7 }).to(sink.fake()));
  assertMatch(
    late.message,
    /\.convert\(\{ fps \}\).*gives: .*framerate=0\/1.*takes: .*framerate=7\/1/s,
  );
  assertEquals([early.kind, late.kind], ["negotiation", "negotiation"]);
});

Deno.test("replacing a file keeps its mode and the links to it, and it may be the input too", async () => {
  await using folder = await scratch();
  await src.test({ numBuffers: 4 }).to(sink.file(folder("a.mp4"))).run();
  Deno.chmodSync(folder("a.mp4"), 0o600);
  Deno.symlinkSync("a.mp4", folder("link.mp4"));
  await src.file(folder("a.mp4")).resize({ width: 64 }).to(sink.file(folder("link.mp4"))).run();
  assert(Deno.lstatSync(folder("link.mp4")).isSymlink);
  assertEquals(Deno.statSync(folder("a.mp4")).mode! & 0o777, 0o600);
  const { video, frames } = await probe(folder("a.mp4"));
  assertEquals([video.width, video.height, frames], [64, 48, 4]);
});

Deno.test("stop(), at once or later, a signal and `await using` all leave a playable file", async () => {
  await using folder = await scratch();
  const to = (name: string) => long.to(sink.file(folder(name)));
  const running = await to("now.mp4").start();
  const results = await Promise.all([running.stop(), running.stop(), running.done]);
  assertEquals(results[0], { outputs: [folder("now.mp4")], stopped: true, warnings: [] });

  const controller = new AbortController();
  await to("signal.mkv").run({
    signal: controller.signal,
    onProgress: ({ position }) => position > 1000 && controller.abort(),
  });
  {
    await using paused = await to("using.mov").start();
    await until(async () => await paused.position());
    await paused.pause();
  }
  await (await src.image(PHOTO, { width: 64, duration: "400h" }).to(sink.file(folder("still.mp4")))
    .start()).stop();
  for (const name of folder.list()) assert((await probe(folder(name))).frames > 0, name);
  assertEquals(folder.list().length, 4);
});

Deno.test("a signal that has already aborted runs nothing", async () => {
  await using folder = await withEarlierFile();
  await assertRejects(
    () => long.to(sink.file(folder("a.mp4"))).run({ signal: AbortSignal.abort() }),
    DOMException,
  );
  folder.assertUntouched();
});

for (const [signal, code] of [["SIGINT", 130], ["SIGTERM", 143], ["SIGHUP", 129]] as const) {
  Deno.test(`${signal} finishes every run, then exits with ${code}`, async () => {
    await using folder = await withEarlierFile();
    const { child, result } = spawnScript(
      folder.path,
      `
      const long = src.test({ duration: "100h" });
      await Promise.race(["a.mp4", "b.mkv"].map((name) => long.to(sink.file(name)).run({
        onProgress: ({ position }) => position > 0 && Deno.writeTextFileSync(name + ".begun", ""),
      })));
      console.log("went on");`,
    );
    await until(() => folder.list().filter((name) => name.endsWith(".begun")).length === 2);
    child.kill(signal);
    const ended = await result;
    assertEquals([ended.code, ended.stdout, ended.stderr], [code, "", ""]);
    for (const name of ["a.mp4", "b.mkv"]) assert((await probe(folder(name))).frames > 0);
    assertEquals(folder.list().filter((name) => name.startsWith(".")), []);
  });
}

Deno.test("after a run, signals are the script's again", async () => {
  await using folder = await scratch();
  const { child, result } = spawnScript(
    folder.path,
    `await src.fake({ count: 1 }).to(sink.fake()).run();
    Deno.writeTextFileSync("done", ""); setTimeout(() => {}, 100_000);`,
  );
  await until(() => folder.list().includes("done"));
  child.kill("SIGINT");
  assertEquals((await result).code, 130);
});

Deno.test("a pipeline that will not drain is torn down", async () => {
  await using folder = await withEarlierFile();
  const deaf = long.pipe(el("valve", { name: "valve" }));
  const running = await deaf.to(sink.file(folder("a.mp4"))).start({ drainTimeout: "300ms" });
  running.element("valve").set({ drop: true });
  assertEquals((await assertRejects(() => running.stop(), PipelineError)).kind, "stalled");
  folder.assertUntouched();
  const noFiles = await launch("videotestsrc ! valve drop=true ! fakesink").start();
  const stuck = await launch("appsrc ! valve drop=true ! fakesink").start({
    drainTimeout: "100ms",
  });
  assertEquals(await stuck.stop(), { outputs: [], stopped: true, warnings: [] });
  await noFiles.stop();
});

Deno.test("any file name stays a file name, in and out", async () => {
  await using folder = await scratch();
  const original = await writePng(folder("original.png"), 16, 16, () => [200, 30, 40]);
  const piece = fc.constantFrom(
    " ",
    "!",
    '"',
    "'",
    "\\",
    "%d",
    "%s",
    "\n",
    "NULL",
    "é",
    "写真",
    "a=b",
    "(",
    ",",
    ";",
    "${x}",
    "#",
    ":",
  );
  const before = Deno.cwd();
  Deno.mkdirSync(folder("work"));
  Deno.chdir(folder("work"));
  try {
    await fc.assert(
      fc.asyncProperty(fc.array(piece, { minLength: 1, maxLength: 5 }), async (pieces) => {
        const name = pieces.join("");
        Deno.copyFileSync(original, name);
        const slide = src.slides([{ image: name, duration: "80ms" }]).overlay(name);
        await slide.to(sink.file(`${name}.mkv`)).run();
        // Through launch(), the name is printed, parsed by us, printed again and parsed by GStreamer.
        await launch(String(src.image(name).to(sink.file(`${name}.png`)))).run();
        assertEquals([...Deno.readDirSync(".")].map((entry) => entry.name).sort(), [
          name,
          `${name}.mkv`,
          `${name}.png`,
        ]);
        for (const entry of [...Deno.readDirSync(".")]) Deno.removeSync(entry.name);
      }),
      { seed: 2, numRuns: 60, examples: [[["NULL"]], [['"', "é", '"']], [["\\"]]] },
    );
  } finally {
    Deno.chdir(before);
  }
});

Deno.test("a library that cannot be loaded names its package, and a permission its flag", async () => {
  await using folder = await scratch();
  const code = `await src.test({ numBuffers: 1 }).to(sink.file("a.mp4")).run()
    .catch((error) => console.log(error.kind, error.message));`;
  const says = async (...permissions: string[]) =>
    (await spawnScript(folder.path, code, permissions).result).stdout;
  assertMatch(await says(), /^permission .*--allow-ffi, with no path/);
  assertMatch(await says("--allow-ffi"), /^permission .*"a.mp4".*--allow-write=FOLDER/);
  Deno.writeTextFileSync(folder("libgstreamer-1.0.so.0"), "not a library");
  const broken = { cwd: folder.path, env: { LD_LIBRARY_PATH: folder.path } };
  const { stdout } = await succeed(DENO, denoRun("script.ts"), broken);
  assertMatch(stdout, /^missing-library .*apt install libgstreamer1.0-0/);
});

Deno.test("a branch for a stream that the file lacks is an error, not a hang", async () => {
  const line =
    `filesrc location=${PHOTO} ! decodebin name=d ! queue ! fakesink d. ! audioconvert ! fakesink`;
  assertMatch((await failure(launch(line))).message, /^d has no stream for one of its branches/);
});

Deno.test("a stop during the start still ends in an EOS", async () => {
  for (let round = 0; round < 20; round++) {
    const running = await src.test({ live: true }).text("a").to(sink.fake()).start();
    await running.stop();
    assert((await Array.fromAsync(running.messages())).some(({ type }) => type === "eos"));
  }
});
