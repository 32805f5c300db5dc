// Media whose every frame and sample can be told from the others, and readers that tell them.
import { assert } from "@std/assert";
import { ffmpeg } from "../support/ffmpeg.ts";

/** Video that shows each frame's number, in two digits of base 26. */
export const numbered = (rate: string | number, seconds: number) =>
  `-f lavfi -i color=s=64x32:r=${rate}:d=${seconds},format=yuv420p,` +
  "geq=20+8*mod(if(lt(X\\,32)\\,N\\,floor(N/26))\\,26):128:128";

/** Noise, which is like itself in one place only. */
export const noise = (seconds: number, rate = 48000) =>
  `-f lavfi -i anoisesrc=d=${seconds}:r=${rate}:seed=1:a=0.3,lowpass=3000`;

/** The number in the two halves of a frame, by their levels of luma. */
export const numberOf = (left: number, right: number) =>
  Math.round((left - 20) / 8) + 26 * Math.round((right - 20) / 8);

/** The numbers of a file's frames, as ffmpeg decodes them. */
export async function numbersIn(path: string): Promise<number[]> {
  const flags = "-an -vf setpts=N/TB -fps_mode passthrough -pix_fmt yuv420p -f rawvideo -".split(
    " ",
  );
  const { bytes, stderr } = await ffmpeg("-noautorotate", "-i", path, ...flags);
  assert(stderr === "", stderr);
  const [size, row] = [64 * 32 * 1.5, 64 * 16];
  return Array.from(
    { length: bytes.length / size },
    (_, frame) => numberOf(bytes[frame * size + row + 16], bytes[frame * size + row + 48]),
  );
}

/** A file's samples, as ffmpeg decodes them. */
export async function samplesIn(path: string): Promise<Float32Array> {
  const { bytes } = await ffmpeg("-i", path, "-vn", "-ac", "1", "-f", "f32le", "-");
  return new Float32Array(bytes.slice().buffer);
}

/** Where the first samples of `part` are in `whole`, within `reach` of `near`. */
export function placeOf(part: Float32Array, whole: Float32Array, near: number, reach = 64): number {
  const head = part.subarray(0, 1024);
  let [best, least] = [NaN, Infinity];
  for (let at = Math.max(0, near - reach); at <= near + reach; at++) {
    const error = head.reduce((sum, sample, index) => sum + (sample - whole[at + index]) ** 2, 0);
    if (error < least) [best, least] = [at, error];
  }
  const power = head.reduce((sum, sample) => sum + sample ** 2, 0);
  assert(least < power / 4, `the sound is not within ${reach} samples of ${near}`);
  return best;
}

/** The whole numbers from `first` up to `end`. */
export const range = (first: number, end: number) =>
  Array.from({ length: end - first }, (_, index) => first + index);
