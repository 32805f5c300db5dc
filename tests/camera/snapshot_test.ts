// An address that gives one picture at a time, as live video.
import { assert, assertEquals } from "@std/assert";
import { sink, src } from "../../mod.ts";
import { assertColor, picture, probe } from "../support/ffmpeg.ts";
import { scratch, until } from "../support/system.ts";
import { jpeg } from "./support/footage.ts";
import { HttpCamera } from "./support/http_camera.ts";
import { flows, sideBySide } from "./support/outcome.ts";

const [RED, LIME] = await Promise.all([jpeg("red"), jpeg("lime", "128x96")]);
const FORMAT = { width: 64, height: 48, fps: 5, timeout: "1m" } as const;

/** Asserts that requests came no oftener than this. A busy machine only makes them rarer. */
function assertPaced({ requests }: HttpCamera, began: number, milliseconds: number): void {
  const most = (performance.now() - began) / milliseconds + 2;
  assert(requests.length <= most, `${requests.length} requests, of at most ${most}`);
}

Deno.test("a snapshot is fetched at its pace, with no warning", async (t) => {
  await using folder = await scratch();
  const behindFallback = (every?: "600ms") => async () => {
    await using camera = new HttpCamera(RED);
    const began = performance.now();
    await using running = await src.uri(camera.url("/snapshot"), { every })
      .fallback(src.color("blue"), FORMAT).to(sink.fake()).start({ onWarning() {} });
    await until(() => camera.requests.length >= 3);
    await until(async () => (await running.status()).sources[0].active === "feed");
    const { warnings } = await running.stop();
    assertEquals(warnings.filter(({ message }) => /down/.test(message)), []);
    assertPaced(camera, began, every ? 600 : 1000);
  };
  await sideBySide(t, {
    "before a fallback": behindFallback("600ms"),
    "before a fallback, by default": behindFallback(),
    async "alone, past a miss and a change of size"() {
      await using camera = new HttpCamera(RED);
      const [path, began] = [folder("a.mkv"), performance.now()];
      await using running = await src.uri(camera.url("/snapshot"), {
        every: "200ms",
        timeout: "1m",
      })
        .to(sink.file(path)).start({ strict: true });
      await flows(running, 2);
      Object.assign(camera, { picture: LIME, failures: 2 });
      await flows(running, 4);
      await running.stop();
      assertPaced(camera, began, 200);
      const { frames } = await probe(path);
      assert(frames <= camera.requests.length - 2, "each picture is one frame");
      const [first, last] = await Promise.all([0, frames - 1].map((at) => picture(path, at)));
      assertColor(first.at(32, 24), [255, 0, 0]);
      assertColor(last.at(32, 24), [0, 255, 0]);
      assertEquals([last.width, last.height], [64, 48]);
    },
    async "for a live sink, which gets frames between the pictures"() {
      await using camera = new HttpCamera(RED);
      await using running = await src.uri(camera.url("/snapshot"), { every: "1h", timeout: "1m" })
        .to(sink.hls(folder("a.m3u8"))).start();
      await flows(running, 5);
      assertEquals(camera.requests.length, 1);
    },
  });
});
