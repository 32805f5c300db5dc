import { assert, assertEquals } from "@std/assert";
import { type RunningPipeline, sink, src } from "../../mod.ts";
import { scratch } from "../support/system.ts";
import { draw, type Picture, rtspUrl, Viewer } from "./support.ts";

const BLACK = "color=black:320x240";
const WHITE = "color=white:320x240";

/** Makes a change while a viewer watches, and waits for that same viewer to see it. */
async function reaches(
  running: RunningPipeline,
  change: () => unknown,
  isChanged: (picture: Picture) => boolean,
): Promise<void> {
  await using viewer = new Viewer("-rtsp_transport", "tcp", await rtspUrl(running));
  await viewer.seesMore(20);
  assertEquals(viewer.pictures.filter(isChanged), []);
  await change();
  await viewer.sees((pictures) => pictures.some(isChanged));
  await viewer.seesMore(10);
  assert(isChanged(viewer.pictures.at(-1)!));
  const times = viewer.pictures.slice(1).map(({ seconds }) => seconds);
  // They need not be evenly spaced: a live source that runs late skips frames.
  assert(times.slice(1).every((time, i) => time > times[i]), `${times}`);
}

Deno.test("a watched file's new picture reaches a connected viewer", async () => {
  await using files = await scratch();
  const path = await draw(files("slate"), BLACK);
  await using running = await src.image(path, { watch: true }).to(sink.rtsp({ port: 0 })).start();
  await reaches(running, () => draw(path, WHITE), ({ luma }) => luma > 200);
});

Deno.test("a new location, of another size, reaches a connected viewer", async () => {
  await using files = await scratch();
  const location = await draw(files("white"), "color=white:640x480");
  await using running = await src.image(await draw(files("black"), BLACK), { name: "slate" })
    .to(sink.rtsp({ port: 0 })).start();
  await reaches(
    running,
    () => running.element("slate").set({ location }),
    ({ luma }) => luma > 200,
  );
});

Deno.test("new text reaches a connected viewer", async () => {
  await using files = await scratch();
  await using running = await src.image(await draw(files("black"), BLACK))
    .text(".", { name: "caption", size: 80 }).to(sink.rtsp({ port: 0 })).start();
  const change = () => running.element("caption").set({ text: "WWW" });
  await reaches(running, change, ({ luma }) => luma > 22);
});

Deno.test("a live sink paces a still by the clock", async () => {
  await using files = await scratch();
  const slate = src.image(await draw(files("black"), BLACK), { duration: "1.5s" });
  const began = performance.now();
  await slate.to(sink.rtsp({ port: 0 })).run();
  assert(performance.now() - began > 1400);
});
