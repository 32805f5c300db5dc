// ffmpeg and ffprobe: the independent makers and readers of media.
import { assert, assertEquals } from "@std/assert";
import { succeed } from "./system.ts";

let banner: Promise<{ stdout: string }> | undefined;

/** Whether ffmpeg is older than a release, such as 5.1. A build from git is taken for new. */
export async function ffmpegIsBefore(release: number) {
  const { stdout } = await (banner ??= succeed("ffmpeg", ["-version"]));
  return Number(/^ffmpeg version n?(\d+\.\d)/.exec(stdout)?.[1]) < release;
}

/** Runs ffmpeg. `-fps_mode` is given to an older one by its earlier name. */
export async function ffmpeg(...args: string[]) {
  const mode = args.indexOf("-fps_mode");
  if (mode >= 0 && await ffmpegIsBefore(5.1)) args[mode] = "-vsync";
  return await succeed("ffmpeg", ["-v", "error", "-nostdin", "-y", ...args]);
}

/** Copies an MP4, and marks it to be shown turned anticlockwise. */
export async function writeTurned(path: string, input: string, degrees: number) {
  const flags = await ffmpegIsBefore(6)
    ? ["-i", input, "-metadata:s:v", `rotate=${degrees}`]
    : ["-display_rotation", `${degrees}`, "-i", input];
  await ffmpeg(...flags, "-c", "copy", path);
  const { video } = await probe(path);
  assertEquals((video.side_data_list?.[0].rotation + 360) % 360, degrees, "the fixture's turn");
  return path;
}

/** What ffprobe shows of a file. It must have no complaint. */
export async function ffprobe(path: string, ...flags: string[]) {
  const { stdout, stderr } = await succeed("ffprobe", [
    "-v",
    "error",
    ...flags,
    "-of",
    "json",
    `file:${path}`,
  ]);
  assertEquals(stderr, "");
  return JSON.parse(stdout);
}

/** A file's streams as ffprobe reads them, with frames counted. */
export async function probe(path: string) {
  const { streams, format } = await ffprobe(path, "-count_frames", "-show_streams", "-show_format");
  const [video, audio] = ["video", "audio"].map((type) =>
    streams.find((stream: { codec_type: string }) => stream.codec_type === type)
  );
  return { video, audio, frames: Number(video?.nb_read_frames), seconds: Number(format.duration) };
}

/** One frame as RGB, converted as exactly as ffmpeg can. */
export async function picture(path: string, index = 0, filter = "null") {
  const { bytes } = await ffmpeg(
    ...[
      "-i",
      `file:${path}`,
      "-frames:v",
      "1",
      "-sws_flags",
      "accurate_rnd+full_chroma_int+bicubic",
    ],
    ...[
      "-vf",
      `select=eq(n\\,${index}),${filter}`,
      "-c:v",
      "ppm",
      "-pix_fmt",
      "rgb24",
      "-f",
      "image2pipe",
      "-",
    ],
  );
  const [header, width, height] = /^P6\n(\d+) (\d+)\n255\n/.exec(
    String.fromCharCode(...bytes.subarray(0, 24)),
  )!;
  const data = bytes.subarray(header.length);
  const at = (x: number, y: number) => [...data.subarray((y * +width + x) * 3).subarray(0, 3)];
  return { width: +width, height: +height, data, at };
}

/** Writes a PNG whose pixels `paint` gives as RGB or RGBA. */
export async function writePng(
  path: string,
  width: number,
  height: number,
  paint: (x: number, y: number) => number[],
) {
  const pixels = new Uint8Array(width * height * 4).fill(255);
  for (let i = 0; i < width * height; i++) {
    pixels.set(paint(i % width, Math.floor(i / width)), i * 4);
  }
  await Deno.writeFile(`${path}.raw`, pixels);
  await ffmpeg(
    "-f",
    "rawvideo",
    "-pix_fmt",
    "rgba",
    "-s",
    `${width}x${height}`,
    "-i",
    `${path}.raw`,
    path,
  );
  await Deno.remove(`${path}.raw`);
  return path;
}

export function assertColor(actual: number[], expected: number[], levels = 4) {
  assert(
    expected.every((value, index) => Math.abs(value - actual[index]) <= levels),
    `[${actual}] is not within ${levels} of [${expected}]`,
  );
}
