/** hls.js, across a restart of the run that it watches. */
import { assertEquals } from "@std/assert";
import { sink, src } from "../../mod.ts";
import { scratch, until } from "../support/system.ts";
import { colorOf, inBrowser } from "./support.ts";

inBrowser("an open page plays on when an HLS run is restarted", async (page) => {
  await using files = await scratch();
  const start = (color: string) =>
    src.color(color, { width: 160, height: 90 })
      .to(sink.hls(files("a.m3u8"), { segment: "1s", ends: false })).start();
  await using server = Deno.serve({ hostname: "127.0.0.1", port: 0, onListen() {} }, ({ url }) => {
    const name = new URL(url).pathname.slice(1);
    if (!name) {
      return new Response("<video muted autoplay>", { headers: { "content-type": "text/html" } });
    }
    return files.list().includes(name)
      ? new Response(Deno.readFileSync(files(name)), { headers: { "cache-control": "no-store" } })
      : new Response(null, { status: 404 });
  });
  const shows = (channel: number) =>
    until(async () => (await page.evaluate(colorOf("video")) as number[])[channel] > 200);

  await using first = await start("red");
  await page.goto(`http://127.0.0.1:${server.addr.port}/`);
  await page.addScriptTag({ path: new URL(import.meta.resolve("hls.js/dist/hls.js")).pathname });
  await until(() => files.list().includes("a.m3u8"));
  await page.evaluate(`
    var [video, hls, faults] = [document.querySelector("video"), new Hls(), []];
    hls.on(Hls.Events.ERROR, (_, { details }) => /^buffer(Stalled|Seek|Nudge)/.test(details) || faults.push(details));
    hls.loadSource("a.m3u8");
    hls.attachMedia(video);
  `);
  await shows(0);
  await first.stop();
  await using _ = await start("blue");
  await shows(2);
  assertEquals(await page.evaluate("faults"), []);
});
