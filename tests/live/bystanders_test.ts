// One live sink's trouble never stops another.
import { assert, assertEquals, assertMatch, assertRejects } from "@std/assert";
import { PipelineError, sink, src } from "../../mod.ts";
import { DENO, denoRun, scratch, until } from "../support/system.ts";
import { Child, freePort } from "./process.ts";
import { news, rtspUrl, tone, Viewer } from "./support.ts";

/** Runs a script whose files cannot pass 40 KiB, which stands in for a full disk. */
function withSmallDisk(folder: string, code: string): Child {
  Deno.writeTextFileSync(
    `${folder}/script.ts`,
    `import { sink, src } from "gstpipe";
    Deno.chdir(${JSON.stringify(folder)});
    const snow = src.test({ pattern: "snow", width: 160, height: 120 });
    ${code}`,
  );
  const limited = ["bash", "-c", `trap '' XFSZ; ulimit -f 40; exec "$@"`, "bash"];
  return new Child([...limited, DENO, ...denoRun(`${folder}/script.ts`)]);
}

Deno.test("a full disk under every kind of file leaves the stream running", async () => {
  await using folder = await scratch();
  await tone(folder("song.wav"), 120);
  await using run = withSmallDisk(
    folder.path,
    `const whole = ["a.mp4", "a.mkv", "a.wav"].map((path) => sink.file(path));
    const split = ["mp4", "mkv"].map((type) => sink.file("split/a." + type, { segment: "1h" }));
    const running = await snow.audio("song.wav")
      .to(sink.rtsp({ port: 0 }), sink.hls("hls/a.m3u8"), ...whole, ...split).start();
    Deno.addSignalListener("SIGTERM", async () => {
      console.log((await running.status()).sinks.slice(0, 5).map(({ reason }) => !!reason).join());
      running.stop().catch(({ kind }) => console.log(kind)).finally(() => Deno.exit());
    });
    for await (const { name, fields } of running.messages()) {
      if (name === "rtsp-listening") console.log(fields.url);
    }`,
  );
  const told = [
    ...["mp4", "mkv", "wav"].map((type) => RegExp(`"a\\.${type}".*the others go on`)),
    ...["mp4", "mkv"].map((type) => RegExp(`Z\\.${type}": File too large.*goes on in a new file`)),
    /a\.m3u8" is lost/,
  ];
  await until(() => told.every((words) => words.test(run.log)) || run.exited);
  assert(!run.exited, run.log);
  await using viewer = new Viewer("-rtsp_transport", "tcp", run.out.trim());
  await viewer.seesMore(10);
  await until(() => [...Deno.readDirSync(folder("split"))].length > 2);
  run.signal("SIGTERM");
  await run.done;
  assertMatch(run.out, /\nfalse,false,true,true,true\ndisk-full\n$/, run.log);
});

Deno.test("a run fails once every recording has, or if a split file has a hole", async () => {
  await using folder = await scratch();
  await tone(folder("song.wav"), 3);
  await using run = withSmallDisk(
    folder.path,
    `const live = src.test({ pattern: "snow", width: 160, height: 120, live: true });
    for (const job of [
      live.to(sink.file("a.mp4"), sink.file("a.mkv")),
      src.audio("song.wav").to(sink.file("a.wav", { segment: "1s" })),
    ]) await job.run().catch(({ kind }) => console.log(kind));`,
  );
  await until(() => run.exited);
  await run.done;
  assertEquals(run.out, "disk-full\ndisk-full\n", run.log);
});

Deno.test("absent servers and blocked folders stop neither a viewer nor a recording", async () => {
  await using folder = await scratch();
  const quick = { keyframeInterval: "200ms" };
  await using running = await src.test({ pattern: "ball", width: 64, height: 48 }).to(
    sink.file(folder("gone/a.mkv"), { segment: "1h", ...quick }),
    sink.pictures(folder("gone/now.jpg"), { every: "100ms" }),
    sink.hls(folder("gone/a.m3u8"), { segment: "1s" }),
    sink.rtmp(`rtmp://127.0.0.1:${freePort()}/live/key`),
    sink.srt(`srt://127.0.0.1:${freePort()}`),
    sink.file(folder("kept.mkv")),
    sink.rtsp({ port: 0 }),
  ).start({ onWarning() {} });
  await news(running, "segment-opened");
  await until(() => {
    try {
      Deno.removeSync(folder("gone"), { recursive: true });
      Deno.writeTextFileSync(folder("gone"), "a file in the folder's place");
      return true;
    } catch { /* A sink has just written to it, or has made it again. */ }
  });
  const failing = async () =>
    (await running.status()).sinks.flatMap(({ kind, state }) => state === "failing" ? kind : []);
  await until(async () => (await failing()).join() === "file,pictures");
  const size = Deno.statSync(folder("kept.mkv")).size;
  await using viewer = new Viewer("-rtsp_transport", "tcp", await rtspUrl(running));
  await viewer.seesMore(5);
  await until(() => Deno.statSync(folder("kept.mkv")).size > size);
  Deno.removeSync(folder("gone"));
  await until(async () => (await failing()).join() === "pictures");
  await assertRejects(() => running.stop(), PipelineError, "now.jpg");
});
