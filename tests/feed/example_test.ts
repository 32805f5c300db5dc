import { assertEquals, assertMatch } from "@std/assert";
import { probe } from "../support/ffmpeg.ts";
import { DENO, denoRun, ROOT, scratch, spawn, until } from "../support/system.ts";
import { Camera } from "./support/cameras.ts";
import { makeMedia, readVideo } from "./support/media.ts";

Deno.test("examples/camera_fallback.ts shows its card, then the camera", async () => {
  await using folder = await scratch();
  await using camera = new Camera("udp");
  const media = await makeMedia(folder.path, 60);
  const script = [...denoRun(`${ROOT}/examples/camera_fallback.ts`), camera.uri, folder("out.mp4")];
  // The shell puts what the script prints where it can be read before the end.
  const { child, result } = spawn(
    "sh",
    ["-c", 'exec "$@" >log', "sh", DENO, ...script],
    {
      cwd: folder.path,
    },
  );
  const log = () => folder.list().includes("log") ? Deno.readTextFileSync(folder("log")) : "";
  try {
    await until(() => log().includes("Showing the fallback: starting"));
    camera.turnOn(media.green, { audio: false });
    await until(() => log().includes("Showing the feed: frames arrived"));
  } finally {
    child.kill("SIGINT");
  }
  const { code, stderr } = await result;
  assertEquals(code, 0, stderr);

  const frames = await readVideo(folder("out.mp4"));
  assertEquals(frames[0].size, "1280x720");
  assertMatch(frames[0].leftEdge, /^(1[89]\d,?){3}$/, "the card's first bar is light grey");
  assertEquals([frames.at(-1)?.centre, frames.at(-1)?.leftEdge], ["green", "black"]);
});

Deno.test("examples/radio.ts streams its cover with music", async () => {
  await using folder = await scratch();
  const { child, result } = spawn(DENO, denoRun(`${ROOT}/examples/radio.ts`), { cwd: folder.path });
  const playlist = folder("radio/index.m3u8");
  await until(() => Deno.stat(playlist).catch(() => false)).finally(() => child.kill("SIGINT"));
  await result;
  const { video, audio } = await probe(playlist);
  assertEquals([video.width, video.r_frame_rate, audio.codec_name], [1280, "30000/1001", "aac"]);
});
