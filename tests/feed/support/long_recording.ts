/**
 * Measures a long recording with ffprobe and ffmpeg, in memory that does not grow with it.
 * @module
 */
import { assertEquals } from "@std/assert";
import { createInterface } from "node:readline";
import { Readable } from "node:stream";
import { ffmpeg } from "../../support/ffmpeg.ts";

/** In seconds. */
export interface Timing {
  /** Where the picture and the sound end. */
  readonly ends: readonly [picture: number, sound: number];
  /** How far the two ever are apart, for a player that counts frames and samples. */
  readonly apart: number;
}

/** Compares each packet's time with the sum of those before it. `lengths` are a packet's, by track. */
export async function timingOf(path: string, lengths: readonly [number, number]): Promise<Timing> {
  const child = new Deno.Command("ffprobe", {
    args: [..."-v error -show_entries packet=stream_index,pts_time -of csv=p=0".split(" "), path],
    stdout: "piped",
  }).spawn();
  const [counts, errors] = [[0, 0], [0, 0]];
  const ends: [number, number] = [0, 0];
  let apart = 0;
  for await (const line of createInterface({ input: Readable.from(child.stdout) })) {
    const [track, time] = line.split(",").map(parseFloat);
    if (!Number.isFinite(time)) continue;
    errors[track] = time - counts[track]++ * lengths[track];
    ends[track] = time + lengths[track];
    apart = Math.max(apart, Math.abs(errors[0] - errors[1]));
  }
  assertEquals((await child.status).code, 0);
  return { ends, apart };
}

/** The time of the first beep that starts within `seconds` after `from`, or `NaN`. */
export async function beepAfter(path: string, from: number, seconds: number): Promise<number> {
  const rate = 8000;
  const flags = `-t ${seconds} -vn -ac 1 -ar ${rate} -f s16le -`.split(" ");
  const { bytes } = await ffmpeg("-ss", String(from), "-i", path, ...flags);
  let quiet = 0;
  const index = new Int16Array(bytes.buffer).findIndex((value) => {
    if (Math.abs(value) < 3000) return !++quiet;
    const starts = quiet > rate / 2;
    quiet = 0;
    return starts;
  });
  return index < 0 ? NaN : from + index / rate;
}
