import { assertAlmostEquals, assertEquals } from "@std/assert";
import { ffmpeg } from "../support/ffmpeg.ts";

export const RATE = 48000;

/** The brightness of each frame, as it is stored. */
export async function levels(path: string, crop = "iw/4:ih/4"): Promise<number[]> {
  const filter = `crop=${crop},scale=1:1:flags=area:in_range=tv:out_range=tv,format=yuv444p`;
  const flags = ["-vf", filter, "-fps_mode", "passthrough", "-f", "rawvideo", "-"];
  return [...(await ffmpeg("-i", path, ...flags)).bytes].filter((_, index) => index % 3 === 0);
}

/** The first channel. */
export async function samples(path: string): Promise<Float32Array> {
  const flags = ["-af", "pan=mono|c0=c0", "-ar", `${RATE}`, "-f", "f32le", "-"];
  return new Float32Array((await ffmpeg("-i", path, ...flags)).bytes.slice().buffer);
}

/** The peak of the 20 ms round a time. */
export function peakAt(sound: Float32Array, seconds: number): number {
  const [from, to] = [-0.01, 0.01].map((offset) => Math.round((seconds + offset) * RATE));
  return Math.max(0, ...sound.subarray(from, to).map(Math.abs));
}

/** The level of frame `n` of a `counting` video. */
export const counted = (n: number) => 40 + n * 37 % 170;

export function assertLevels(actual: number[], expected: number[], slack = 4): void {
  assertEquals(actual.length, expected.length, "the number of frames");
  expected.forEach((level, index) =>
    assertAlmostEquals(actual[index], level, slack, `frame ${index} of ${actual}`)
  );
}

export const times = <T>(count: number, make: (index: number) => T): T[] =>
  Array.from({ length: count }, (_, index) => make(index));

/** A tone from the first sample to the last. */
export const hum = (seconds: number, rate = 44100, peak = 0.5) =>
  `-f lavfi -i aevalsrc=${peak}*sin(2*PI*500*t):s=${rate}:d=${seconds}`;
