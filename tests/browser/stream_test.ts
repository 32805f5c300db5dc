/** `.stream()` from `Deno.serve`, in a video element. */
import { assert, assertAlmostEquals, assertEquals } from "@std/assert";
import { el, src } from "../../mod.ts";
import { assertColor } from "../support/ffmpeg.ts";
import { until } from "../support/system.ts";
import { colorOf, inBrowser } from "./support.ts";

const SIZE = { width: 160, height: 90 };

inBrowser(
  "streams play to their end, and a viewer who leaves stops an endless one",
  async (page) => {
    const beep = src.from(el.audiotestsrc({ numBuffers: 20 }));
    const cards = ["#c81e28", "#1e3cd2"].map((color) => src.color(color, { duration: "600ms" }));
    const film = src.sequence([beep, ...cards], { ...SIZE, crossfade: "200ms" });
    let runs = 0;
    // Chromium reads in blocks of 32 kB, which a plain picture takes long to fill.
    function* noise() {
      runs++;
      using _ = { [Symbol.dispose]: () => runs-- };
      while (true) yield crypto.getRandomValues(new Uint8Array(160 * 90 * 4));
    }
    await using server = Deno.serve(
      { hostname: "127.0.0.1", port: 0, onListen() {} },
      ({ url }) => {
        const [, name, format] = /\/(\w+)\.(mp4|webm)$/.exec(url) ?? [];
        if (!name) {
          return new Response("<video></video>", {
            headers: { "content-type": "text/html" },
          });
        }
        const chain = name === "film"
          ? film
          : src.frames(noise(), { ...SIZE, format: "RGBx", live: true });
        return new Response(chain.stream(format as "mp4"));
      },
    );
    // The server would wait for a stream that the page still reads.
    await using _ = { [Symbol.asyncDispose]: () => page.close() };
    const play = (name: string, end: string) =>
      page.evaluate(`new Promise((resolve, reject) => {
      const video = document.querySelector("video");
      video.onerror = () => reject(new Error(video.error.message));
      video.ontimeupdate = video.onended = () => ${end} && resolve({
        time: video.currentTime,
        heard: video.webkitAudioDecodedByteCount > 0,
        color: ${colorOf("video")},
      });
      Object.assign(video, { src: "${name}", autoplay: true });
    })`) as Promise<{ time: number; heard: boolean; color: number[] }>;
    for (const format of ["mp4", "webm"]) {
      await page.goto(`http://127.0.0.1:${server.addr.port}/`);
      const { time, heard, color } = await play(`film.${format}`, "video.ended");
      assertAlmostEquals(time, 1.28, 0.1, format);
      assertEquals(heard, true);
      assertColor(color, [30, 60, 210], 24);
      const live = await play(`live.${format}`, "video.currentTime > 0.2");
      assertColor(live.color, [128, 128, 128], 24);
      assert(runs > 0);
      await page.goto("about:blank");
      await until(() => runs === 0);
    }
  },
);
