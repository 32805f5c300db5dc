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

/** Checks that there are exactly `frames`, each on time, with a keyframe at least every 2 s. */
export async function assertOrdinary(path: string, frames: number, fps: number) {
  const all = await packets(path);
  assertEquals(all.length, frames);
  let sinceKeyframe = Infinity;
  all.forEach(({ time, key }, index) => {
    // Matroska counts in milliseconds.
    assert(Math.abs(time - index / fps) < 0.0011, `Frame ${index} is at ${time} s`);
    sinceKeyframe = key ? 0 : sinceKeyframe + 1;
    assert(sinceKeyframe < Math.max(1, Math.round(2 * fps)), `Frame ${index} is no keyframe`);
  });
  return all;
}

export function assertNear(actual: number, expected: number, tolerance: number) {
  assert(Math.abs(actual - expected) <= tolerance, `${actual} is not ${expected} ± ${tolerance}`);
}
