/**
 * Makes the clips that the test feeds send, and reads recordings back, both with ffmpeg.
 * @module
 */
import { assertEquals } from "@std/assert";
import { join } from "node:path";
import { ffmpeg } from "../../support/ffmpeg.ts";
import { succeed } from "../../support/system.ts";

/** Makes the file `output`. `options` are split at spaces. */
export async function make(options: string, output: string): Promise<void> {
  await ffmpeg(...options.split(" "), output);
}

/** Gives what ffmpeg writes for a file, of which it must have no complaint. */
async function decode(path: string, options: string): Promise<Uint8Array<ArrayBuffer>> {
  const { bytes, stderr } = await ffmpeg("-i", path, ...options.split(" "), "-");
  assertEquals(stderr, "");
  return bytes;
}

/** Paths of the files that {@link makeMedia} makes. */
export interface Media {
  /** A blue picture. */
  slate: string;
  /** 16:9 at 25 fps. Its lowest third flashes white at each second, while it beeps. */
  red: string;
  /** 4:3 at 15 fps, with no audio. */
  green: string;
}

/** Makes a slate and two clips of H.264 in MPEG-TS, or in the container of another `extension`. */
export async function makeMedia(
  directory: string,
  seconds: number,
  extension = "ts",
): Promise<Media> {
  const media = {
    slate: join(directory, "slate.png"),
    red: join(directory, `red.${extension}`),
    green: join(directory, `green.${extension}`),
  };
  const encode = `-t ${seconds} -c:v libx264 -preset ultrafast -g 10 -c:a aac`;
  const flashes = "color=red:s=256x144:r=25,drawbox=y=96:c=white:t=fill:enable='lt(mod(n,25),5)'";
  const beeps = "aevalsrc='lt(mod(t,1),0.2)*sin(2764*t)/2':s=32000";
  await Promise.all([
    make("-f lavfi -i color=blue:s=640x360 -frames:v 1", media.slate),
    make(`-f lavfi -i ${flashes} -f lavfi -i ${beeps} ${encode}`, media.red),
    make(`-f lavfi -i color=lime:s=160x120:r=15 ${encode}`, media.green),
  ]);
  return media;
}

/** What a few points of one frame look like. */
export interface Look {
  /** In seconds. */
  time: number;
  size: string;
  centre: string;
  leftEdge: string;
  bottom: string;
  topRight: string;
}

const COLOURS = ["black", "blue", "green", "cyan", "red", "magenta", "yellow", "white"];

/** Names a pure colour. Anything else comes back as numbers. */
function colourOf(rgb: Uint8Array): string {
  if (rgb.some((value) => value > 50 && value < 205)) return rgb.join(",");
  return COLOURS[rgb.reduce((bits, value) => 2 * bits + (value >> 7), 0)];
}

/** Decodes every frame of a recording or a playlist. */
export async function readVideo(path: string): Promise<Look[]> {
  const [columns, rows] = [16, 9];
  const entries =
    "-select_streams v -show_entries frame=best_effort_timestamp_time,width,height -of json";
  const [listing, pixels] = await Promise.all([
    succeed("ffprobe", [...entries.split(" "), path]),
    decode(
      path,
      `-vf format=rgb24,scale=${columns}:${rows}:flags=neighbor -fps_mode passthrough -f rawvideo`,
    ),
  ]);
  const frames: { best_effort_timestamp_time: string; width: number; height: number }[] =
    JSON.parse(listing.stdout).frames;
  return frames.map(({ best_effort_timestamp_time, width, height }, index) => {
    const at = (x: number, y: number) => {
      const start = ((index * rows + y) * columns + x) * 3;
      return colourOf(pixels.subarray(start, start + 3));
    };
    return {
      time: Number(best_effort_timestamp_time),
      size: `${width}x${height}`,
      centre: at(8, 4),
      leftEdge: at(0, 4),
      bottom: at(8, 8),
      topRight: at(15, 0),
    };
  });
}

/** Fails unless every frame is 320x180, and 40 ms after the one before. */
export function assertSteady(frames: readonly Look[]): void {
  frames.forEach(({ time, size }, index) => {
    assertEquals([size, Math.round((time - frames[0].time) * 1000)], ["320x180", index * 40]);
  });
}

const SAMPLE_RATE = 8000;

/** A recording's sound, in pieces of which there are `perSecond` in a second. */
async function readPieces(path: string, perSecond: number): Promise<Int16Array[]> {
  const options = `-vn -af aresample=${SAMPLE_RATE}:async=1:first_pts=0 -ac 1 -f s16le`;
  const samples = new Int16Array((await decode(path, options)).buffer);
  const size = SAMPLE_RATE / perSecond;
  return Array.from(
    { length: Math.floor(samples.length / size) },
    (_, index) => samples.subarray(index * size, (index + 1) * size),
  );
}

/** Whether there is sound, for each hundredth of a second from the recording's start. */
export async function readSound(path: string): Promise<boolean[]> {
  return (await readPieces(path, 100)).map((piece) => piece.some((value) => value > 3000));
}

/** The input of ffmpeg for a loud tone. */
export const tone = (hertz: number, rate = 44100): string =>
  `-f lavfi -i aevalsrc=sin(2*PI*${hertz}*t)/2:s=${rate}`;

/** The pitch to the nearest 500 Hz, or 0 for silence, for each 25th of a second. */
export async function readPitches(path: string): Promise<number[]> {
  return (await readPieces(path, 25)).map((piece) => {
    const signs = runsOf([...piece].filter((value) => Math.abs(value) > 3000).map(Math.sign));
    return Math.round(signs.length / 2 * 25 / 500) * 500;
  });
}

/** The pitches that last, in turn. The piece at a change may hold some of both. */
export function tunesOf(pitches: readonly number[]): number[] {
  return runsOf(
    pitches.filter((pitch, index) => pitch === pitches[index + 2] && pitch === pitches[index + 1]),
  );
}

/** The values without their immediate repeats. */
export function runsOf<T>(values: readonly T[]): T[] {
  return values.filter((value, index) => index === 0 || value !== values[index - 1]);
}
