// What ffmpeg says about every frame and packet of a video.
import { assert, assertEquals } from "@std/assert";
import { ffmpeg } from "../support/ffmpeg.ts";
import { PHOTO, succeed } from "../support/system.ts";

/** A small photograph, written to `path`. */
export async function photograph(path: string, size = "160x90") {
  await ffmpeg("-lowres", "3", "-i", PHOTO, "-s", size, path);
  return path;
}

/** Decodes strictly: any complaint fails. `input` holds options such as `-ss`. */
async function decode(path: string, input: string[], output: string[]) {
  const result = await ffmpeg(
    ...["-xerror", "-err_detect", "explode", ...input, "-i", `file:${path}`],
    ...["-map", "0:V:0", "-fps_mode", "passthrough", ...output, "-"],
  );
  assertEquals(result.stderr, "");
  return result;
}

/** A hash of each decoded frame. */
export async function frameHashes(path: string, ...input: string[]) {
  const { stdout } = await decode(path, input, ["-f", "framemd5"]);
  return stdout.split("\n").filter((line) => /^\d/.test(line)).map((line) => line.slice(-32));
}

/** The mean luma of each decoded frame. */
export async function frameShades(path: string) {
  const mean = "extractplanes=y,scale=1:1:flags=area";
  return [...(await decode(path, [], ["-vf", mean, "-f", "rawvideo"])).bytes];
}

/** Each decoded frame of a video of that many pixels, as I420. */
export async function rawFrames(path: string, pixels: number, ...input: string[]) {
  const { bytes } = await decode(path, input, ["-pix_fmt", "yuv420p", "-f", "rawvideo"]);
  return splitFrames(bytes, pixels);
}

export function splitFrames(bytes: Uint8Array, pixels: number): Uint8Array[] {
  const size = pixels * 1.5;
  return Array.from(
    { length: bytes.length / size },
    (_, i) => bytes.slice(i * size, (i + 1) * size),
  );
}

/** The mean and the greatest difference between the samples of two frames. */
export function difference(a: ArrayLike<number>, b: ArrayLike<number>) {
  let [sum, most] = [0, 0];
  for (let i = 0; i < a.length; i++) {
    sum += Math.abs(a[i] - b[i]);
    most = Math.max(most, Math.abs(a[i] - b[i]));
  }
  return { mean: sum / a.length, most };
}

/** The numbers of the frames that are keyframes. */
export async function keyframes(path: string) {
  return (await packets(path)).flatMap(({ key }, index) => key ? [index] : []);
}

/** The lengths of the runs of equal values. */
export function runLengths(values: readonly unknown[]): number[] {
  const starts = [...values.keys()].filter((i) => i === 0 || values[i] !== values[i - 1]);
  return starts.map((start, i) => (starts[i + 1] ?? values.length) - start);
}

/** The packets of the first video (`V`) or audio (`a`) stream, in the order of presentation. */
export async function packets(path: string, stream: "V" | "a" = "V") {
  const { stdout } = await succeed("ffprobe", [
    ...["-v", "error", "-select_streams", `${stream}:0`, "-show_data_hash", "md5", "-of", "json"],
    ...["-show_entries", "packet=pts_time,size,flags,data_hash", `file:${path}`],
  ]);
  const listed: Record<string, string>[] = JSON.parse(stdout).packets;
  return listed.map(({ pts_time, size, flags, data_hash }) => (
    { time: Number(pts_time), size: Number(size), key: flags.includes("K"), hash: data_hash }
  )).sort((a, b) => a.time - b.time);
}

/** Checks that there are exactly `frames`, each on time, with keyframes at most `interval` s apart. */
export async function assertOrdinary(path: string, frames: number, fps: number, interval = 10) {
  const all = await packets(path);
  assertEquals(all.length, frames);
  let sinceKeyframe = Infinity;
  all.forEach(({ time, key }, index) => {
    // Matroska counts in milliseconds.
    assert(Math.abs(time - index / fps) < 0.0011, `Frame ${index} is at ${time} s`);
    sinceKeyframe = key ? 0 : sinceKeyframe + 1;
    assert(
      sinceKeyframe < Math.max(1, Math.round(interval * fps)),
      `Frame ${index} is no keyframe`,
    );
  });
  return all;
}

export function assertNear(actual: number, expected: number, tolerance: number) {
  assert(Math.abs(actual - expected) <= tolerance, `${actual} is not ${expected} ± ${tolerance}`);
}
