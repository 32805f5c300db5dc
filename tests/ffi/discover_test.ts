import { assert, assertEquals, assertRejects, assertStringIncludes } from "@std/assert";
import { discover, DiscoverError } from "../../gst.ts";
import { ffmpeg, writeTurned } from "../support/ffmpeg.ts";
import { scratch } from "../support/system.ts";
import { script } from "./support.ts";

const PICTURE = ["-f", "lavfi", "-i", "testsrc=s=64x48:r=25:d=2"];
const SOUND = ["-f", "lavfi", "-i", "sine=r=48000:d=2"];

Deno.test("a film's container, streams, length and orientation are found", async () => {
  await using folder = await scratch();
  await ffmpeg(...PICTURE, ...SOUND, "-ac", "2", folder("plain.mp4"));
  await writeTurned(folder("a.mp4"), folder("plain.mp4"), 180);
  const { container, duration, live, seekable, streams } = await discover(
    `file://${folder.path}/a.mp4`,
  );
  assertStringIncludes(container!, "video/quicktime");
  assertEquals([Math.round(duration! / 100), live, seekable, streams.length], [
    20,
    false,
    true,
    2,
  ]);
  const video = streams.find((stream) => stream.type === "video")!;
  assertStringIncludes(video.caps, "video/x-h264");
  assertEquals(
    [
      video.width,
      video.height,
      video.framerate,
      video.pixelAspectRatio,
      video.isImage,
      video.orientation,
    ],
    [64, 48, "25/1", "1/1", false, "rotate-180"],
  );
  const audio = streams.find((stream) => stream.type === "audio")!;
  assertEquals([audio.channels, audio.sampleRate], [2, 48000]);
});

Deno.test("a picture and a tagged song each have one stream", async () => {
  await using folder = await scratch();
  await ffmpeg(...PICTURE, "-frames", "1", folder("a.png"));
  const picture = await discover(`file://${folder.path}/a.png`);
  assertEquals([picture.container, picture.duration], [undefined, undefined]);
  assertEquals(picture.streams.map((it) => it.type === "video" && it.isImage), [true]);

  await ffmpeg(...SOUND, "-metadata", "title=Été", folder("a.mp3"));
  const song = await discover(`file://${folder.path}/a.mp3`);
  assertEquals([song.streams.map(({ type }) => type), song.tags.title], [["audio"], "Été"]);
});

Deno.test("what cannot be read is a DiscoverError with its kind", async () => {
  await using folder = await scratch();
  const failure = (uri: string) =>
    assertRejects(() => discover(uri, { timeout: 1000 }), DiscoverError);
  assertEquals((await failure("a.mp4")).problem, "invalid-uri");
  const { problem, domain, code } = await failure(`file://${folder.path}/absent`);
  assertEquals([problem, domain, code], ["error", "resource", 3]);

  using silent = Deno.listen({ hostname: "127.0.0.1", port: 0 });
  assertEquals((await failure(`rtsp://127.0.0.1:${silent.addr.port}/a`)).problem, "timeout");
});

Deno.test("a decoder that is missing is named", async () => {
  await using folder = await scratch();
  await ffmpeg(...PICTURE, "-c:v", "ffv1", folder("a.mkv"));
  const { stdout, stderr } = await script("discover_without", [
    "avdec_ffv1",
    `file://${folder.path}/a.mkv`,
  ]);
  assert(/ffv1|FFmpeg v1/i.test(stdout), stdout + stderr);
});
