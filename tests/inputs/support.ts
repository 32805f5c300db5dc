// What ffmpeg decodes from a file, and a check that two files show and sound the same.
import { assert, assertAlmostEquals, assertEquals } from "@std/assert";
import { init } from "../../ffi/mod.ts";
import { type Pipeline, sink, src } from "../../mod.ts";
import { mediaFacts } from "../../runtime/host/media.ts";
import { planOf } from "../compiler/support.ts";
import { ffmpeg, ffprobe } from "../support/ffmpeg.ts";

const SAMPLE_RATE = 8000;

/** Runs ffmpeg with flags that are parted by spaces, and gives the path that it wrote. */
export async function make(path: string, flags: string): Promise<string> {
  await ffmpeg(...flags.trim().split(/\s+/), path);
  return path;
}

/** Video whose brightness tells one frame from the next. */
export const counting = (rate: string | number, seconds: number, size = "96x64") =>
  `-f lavfi -i color=s=${size}:r=${rate}:d=${seconds},format=yuv420p,geq=40+mod(N*37\\,170):128:128`;

/** A tone that starts after a fifth of a second, and sounds to the end. */
export const tone = (seconds: number, rate = 44100) =>
  `-f lavfi -i aevalsrc=gte(t\\,0.2)*sin(2*PI*440*t)/2:s=${rate}:d=${seconds}`;

/** A file's frames and its sound, with times in seconds from the first frame. */
export async function decoded(path: string) {
  const entries = "frame=media_type,best_effort_timestamp_time,width,height";
  const all: Record<string, string>[] = (await ffprobe(path, "-show_entries", entries)).frames;
  const [frames, sounds] = ["video", "audio"]
    .map((kind) => all.filter(({ media_type }) => media_type === kind));
  const timeOf = (frame: Record<string, string>) =>
    Number(frame.best_effort_timestamp_time) - Number(frames[0].best_effort_timestamp_time ?? 0);
  const read = async (flags: string) => (await ffmpeg("-i", path, ...flags.split(" "), "-")).bytes;
  const levels = await read("-vf scale=2:2,format=gray -fps_mode passthrough -f rawvideo");
  const samples = sounds.length === 0
    ? []
    : await read(`-af aresample=${SAMPLE_RATE}:async=1:min_hard_comp=0.03 -ac 1 -f u8`);
  const isLoud = (sample: number) => Math.abs(sample - 128) > 16;
  const at = (index: number) => timeOf(sounds[0]) + index / SAMPLE_RATE;
  return {
    times: frames.map(timeOf),
    sizes: [...new Set(frames.map(({ width, height }) => `${width}x${height}`))],
    levels: [...levels].filter((_, index) => index % 4 === 0),
    /** When it is first and last heard. */
    sound: samples.some(isLoud)
      ? [at(samples.findIndex(isLoud)), at(samples.findLastIndex(isLoud))]
      : undefined,
  };
}

/**
 * Every frame is there at its time, and the sound starts and ends where it did. Where an edit starts
 * within a frame of `cutFrame` seconds, ffmpeg leaves the rest of that frame out, and we show it.
 */
export async function assertSameMedia(output: string, input: string, cutFrame = 0) {
  const [ours, theirs] = await Promise.all([decoded(output), decoded(input)]);
  if (cutFrame > 0 && ours.times.length === theirs.times.length + 1) {
    ours.times = ours.times.slice(1).map((time) => time - ours.times[1]);
    ours.levels.shift();
  }
  // Where each frame is a keyframe, it shows that frame too, and for its whole length.
  const early = cutFrame && theirs.times[1] - ours.times[1];
  if (early > 0.001 && early < cutFrame) {
    ours.times = ours.times.map((time, index) => index && time + early);
  }
  const slack = 0.06 + cutFrame;
  assertEquals(ours.times.length, theirs.times.length, "the number of frames");
  assertEquals(ours.sizes, theirs.sizes.slice(0, 1));
  // Where a container times only some frames, ffmpeg's guesses for the others can go backwards.
  const isTimed = !theirs.times.some((time, index) => time <= theirs.times[index - 1]);
  theirs.times.forEach((time, index) => {
    assertAlmostEquals(ours.levels[index], theirs.levels[index], 6, `frame ${index} differs`);
    const message = `frame ${index} is at ${ours.times[index]} s, not ${time} s`;
    assert(!isTimed || Number.isNaN(time) || Math.abs(ours.times[index] - time) < 0.012, message);
  });
  const message = `the sound is heard at ${ours.sound} s, not ${theirs.sound} s`;
  assertEquals(ours.sound?.length, theirs.sound?.length, message);
  theirs.sound?.forEach((time, end) => assertAlmostEquals(ours.sound![end], time, slack, message));
}

/** The input comes through whole, with no warning. */
export async function assertKept(input: string, source = src.file(input), type = "mp4") {
  const { warnings } = await source.to(sink.file(`${input}.${type}`)).run();
  assertEquals(warnings, []);
  await assertSameMedia(`${input}.${type}`, input);
}

/** The plan for a machine that has none of our elements. */
export async function stockPlan(path: string, job: Pipeline) {
  init();
  const facts = await mediaFacts({ path });
  return planOf(job, { version: "1.22.0", media: () => facts });
}
