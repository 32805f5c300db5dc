/** What a script can learn of a running pipeline. */
import { assert, assertEquals, assertMatch, assertRejects } from "@std/assert";
import { el, PipelineError, type RunningPipeline, sink, src } from "../../mod.ts";
import { freePort } from "../live/process.ts";
import { Viewer } from "../live/support.ts";
import { assertColor, picture } from "../support/ffmpeg.ts";
import { scratch, until } from "../support/system.ts";

const SMALL = { width: 70, height: 50 };

async function shown(running: RunningPipeline) {
  await using files = await scratch();
  Deno.writeFileSync(files("now.jpg"), await running.snapshot());
  return await picture(files("now.jpg"));
}

Deno.test("a status tells of each sink, its viewers and its drops, and holds no key", async () => {
  await using files = await scratch();
  await using running = await src.color("#c81e28", SMALL).to(
    sink.rtsp({ port: 0 }),
    sink.rtmp(`rtmp://127.0.0.1:${freePort()}/app/s3cret-key`),
    sink.hls(files("a.m3u8")),
  ).start({ onWarning() {} });
  await until(async () => {
    const { sinks, warnings } = await running.status();
    return sinks[1].state === "disconnected" && sinks[1].drops > 0 && warnings.length > 0;
  });
  const status = await running.status();
  assertEquals(status.sinks.map(({ kind }) => kind), ["rtsp", "rtmp", "hls"]);
  const [rtsp, , hls] = status.sinks;
  assertEquals([rtsp.state, rtsp.viewers, rtsp.drops, hls.target], [
    "running",
    0,
    0,
    files("a.m3u8"),
  ]);
  assert(status.flowing && rtsp.frames > 0 && status.warnings[0].at <= status.uptime);
  assertEquals([status.warningCount, JSON.stringify(status).includes("s3cret")], [1, false]);
  {
    await using viewer = new Viewer("-rtsp_transport", "tcp", rtsp.target!);
    await viewer.seesMore(1);
    assertEquals((await running.status()).sinks[0].viewers, 1);
  }
  await until(async () => (await running.status()).sinks[0].viewers === 0);
  const { width, height, at } = await shown(running);
  assertEquals({ width, height }, SMALL);
  assertColor(at(30, 20), [200, 30, 40]);
  await running.pause();
  assertEquals((await running.status()).flowing, false);
  await running.stop();
  await assertRejects(() => running.status(), PipelineError, "has ended");
});

Deno.test("a source that falls silent is stalled, and its last picture stays", async () => {
  const [first, never] = [Promise.withResolvers<void>(), Promise.withResolvers<void>()];
  async function* once() {
    await first.promise;
    yield new Uint8Array(70 * 50 * 4).fill(255);
    await never.promise;
  }
  await using running = await src.frames(once(), SMALL).to(sink.fake()).start();
  assertEquals((await running.status()).sinks[0].state, "starting");
  await assertRejects(() => running.snapshot(), PipelineError, "no frame has come yet");
  first.resolve();
  await until(async () => (await running.status()).sinks[0].state === "stalled");
  const { flowing, sinks } = await running.status();
  assertEquals([flowing, sinks[0].frames], [false, 1]);
  assertColor((await shown(running)).at(1, 1), [255, 255, 255]);
  never.resolve();
});

Deno.test("a forced fallback is shown until it is released", async () => {
  await using running = await src.test({ pattern: "white", live: true })
    .fallback(src.color("black"), SMALL).to(sink.fake()).start();
  async function settles(active: string, level: number) {
    await until(async () => (await running.status()).sources[0].active === active);
    await until(async () => Math.abs((await shown(running)).at(35, 25)[0] - level) < 5);
    return (await running.status()).sources;
  }
  await settles("feed", 255);
  running.element("fallback").set({ forced: true });
  assertEquals(await settles("fallback", 0), [
    { name: "fallback", active: "fallback", source: "fallback", reason: "forced", forced: true },
  ]);
  running.element("fallback").set({ forced: false });
  assertMatch((await settles("feed", 255))[0].reason, /released|frames arrived/);
});

Deno.test("coded video is shown by its last keyframe, and plain sinks are left alone", async () => {
  const coded = src.test({ ...SMALL, pattern: "white", live: true }).caps({ format: "I420" })
    .pipe(el.x264enc({ tune: "zerolatency" }));
  await using running = await coded.to(sink.rtsp({ port: 0 })).start();
  await until(async () => (await running.status()).flowing);
  assertColor((await shown(running)).at(35, 25), [255, 255, 255]);
  await using plain = await coded.to(el.fakesink()).start();
  assertEquals((await plain.status()).sinks, []);
  await assertRejects(() => plain.snapshot(), PipelineError, "other than a plain element");
});
