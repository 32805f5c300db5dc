// Runs every example, and judges what it wrote or printed.
import { assertAlmostEquals, assertEquals, assertMatch } from "@std/assert";
import { probe } from "./support/ffmpeg.ts";
import { DENO, denoRun, ROOT, scratch, succeed } from "./support/system.ts";

/** Each output's codec, width, height and frames; or what the example prints. */
const EXPECTED: Record<
  string,
  { files?: Record<string, unknown[]>; prints?: RegExp; sound?: number }
> = {
  "preview.ts": {},
  "forced_caps.ts": {
    prints: /num-buffers=30 ! video\/x-raw,format=BGRA,width=640,height=360 ! fakesink/,
  },
  "nv12.ts": { prints: /^0 ms: NV12 1280x720, strides 1280,1280\n40 ms.*\n80 ms.*\n$/ },
  "h264_file.ts": { files: { "slate.mp4": ["h264", 1280, 720, 150] } },
  "scaled.ts": { files: { "thumbnail.jpg": ["mjpeg", 320, 180, 1] } },
  "frame_count.ts": { files: { "hundred.mkv": ["h264", 1280, 720, 100] } },
  "cover_art.ts": { files: { "song.mp4": ["h264", 1920, 1080] }, prints: /100%\n$/, sound: 4 },
  "slideshow.ts": { files: { "show.mp4": ["h264", 1280, 720, 120] }, sound: 4 },
  "episode.ts": {
    files: {
      "episode.mp4": ["h264", 640, 360, 180],
      "episode-000001.jpg": ["mjpeg", 640, 360],
      "episode-000002.jpg": ["mjpeg", 640, 360],
    },
  },
  "watermark.ts": { files: { "watermark.webm": ["vp9", 640, 360, 60] } },
  "picture_in_picture.ts": {
    files: { "inset.mp4": ["h264", 640, 360, 60], "poster.png": ["png", 320, 180, 1] },
  },
};

/** These run until they are stopped, and are tested beside the other live features. */
const LIVE = {
  "rtsp_slate.ts": "tests/live",
  "recorder.ts": "tests/live",
  "camera_fallback.ts": "tests/feed",
  "radio.ts": "tests/feed",
};

Deno.test("every example has a test", async () => {
  const scripts = [...Deno.readDirSync(`${ROOT}/examples`)].map(({ name }) => name).filter((name) =>
    name.endsWith(".ts")
  );
  for (const script of scripts.filter((name) => !(name in EXPECTED))) {
    await succeed("grep", ["-rqF", script, `${ROOT}/${LIVE[script as keyof typeof LIVE]}`]);
  }
});

for (const [script, { files = {}, prints = /^$/, sound }] of Object.entries(EXPECTED)) {
  Deno.test(`examples/${script}`, async () => {
    await using folder = await scratch();
    const { stdout } = await succeed(DENO, denoRun(`${ROOT}/examples/${script}`), {
      cwd: folder.path,
    });
    assertMatch(stdout, prints);
    assertEquals(folder.list(), Object.keys(files).sort());
    for (const [name, expected] of Object.entries(files)) {
      const { video, audio, frames } = await probe(folder(name));
      assertEquals(
        [video.codec_name, video.width, video.height, frames].slice(0, expected.length),
        expected,
      );
      if (sound) assertAlmostEquals(Number(audio.duration), sound, 0.1);
    }
  });
}
