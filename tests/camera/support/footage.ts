/**
 * What the cameras send.
 * @module
 */
import { Buffer } from "node:buffer";
import { numbered, range } from "../../inputs/numbered.ts";
import { ffmpeg } from "../../support/ffmpeg.ts";

/** H.264, as the NAL units of each frame. */
export interface Footage {
  readonly fps: number;
  readonly frames: readonly (readonly Buffer[])[];
}

/** Encodes what these flags of ffmpeg give as a camera would: no B-frames, and a keyframe often. */
export async function film(flags: string, fps: number, keyframes = 5): Promise<Footage> {
  const coding = `-c:v libx264 -pix_fmt yuv420p -bf 0 -g ${keyframes} -sc_threshold 0 -threads 1`;
  const { bytes } = await ffmpeg(...`${flags} ${coding} -f h264 -`.split(" "));
  const units = Buffer.from(bytes).toString("latin1").replaceAll("\0\0\0\x01", "\0\0\x01")
    .split("\0\0\x01").slice(1).map((unit) => Buffer.from(unit, "latin1"));
  const frames: Buffer[][] = [[]];
  for (const unit of units) {
    frames.at(-1)!.push(unit);
    if ([1, 5].includes(unit[0] & 31)) frames.push([]);
  }
  return { fps, frames: frames.slice(0, -1) };
}

/** A picture of one colour. */
export async function jpeg(color: string, size = "64x48"): Promise<Uint8Array<ArrayBuffer>> {
  const flags = `-f lavfi -i color=${color}:size=${size} -frames:v 1 -pix_fmt yuvj420p -f mjpeg -`;
  return (await ffmpeg(...flags.split(" "))).bytes;
}

/** Writes segments of HLS into a folder, each of one second and of ten numbered frames. */
export async function segmentsIn(folder: string, count: number): Promise<string[]> {
  const flags = `${numbered(10, count)} -c:v libx264 -g 10 -sc_threshold 0 -hls_time 1`;
  await ffmpeg(
    ...flags.split(" "),
    "-hls_segment_filename",
    `${folder}/%d.ts`,
    `${folder}/all.m3u8`,
  );
  return range(0, count).map((index) => `${folder}/${index}.ts`);
}
