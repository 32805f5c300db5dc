import type { Chain } from "../../mod.ts";
import { ffmpeg } from "../support/ffmpeg.ts";

/** A place in a frame: the first and last columns and rows that are lit. */
export interface Ink {
  left: number;
  right: number;
  top: number;
  bottom: number;
}

/** A chain's first frame as RGBA, and the warnings that came with it. */
export async function firstFrame(chain: Chain) {
  const warnings: string[] = [];
  const onWarning = ({ message }: { message: string }) => void warnings.push(message);
  let first;
  for await (const frame of chain.convert({ format: "RGBA" }).frames({ onWarning })) {
    first ??= { data: frame.data.slice(), width: frame.width!, height: frame.height! };
  }
  const { data, width, height } = first!;
  const ink: Ink = { left: width, right: -1, top: height, bottom: -1 };
  for (let index = 0; index < width * height; index++) {
    if (data[index * 4] <= 100) continue;
    const [x, y] = [index % width, Math.floor(index / width)];
    [ink.left, ink.right] = [Math.min(ink.left, x), Math.max(ink.right, x)];
    [ink.top, ink.bottom] = [Math.min(ink.top, y), y];
  }
  const at = (x: number, y: number) => [...data.subarray((y * width + x) * 4).subarray(0, 3)];
  return { data, ink, at, warnings };
}

/** Each frame of a file in grey, as ffmpeg decodes it. */
export async function greyFrames(path: string, width: number, height: number) {
  const flags = "-fps_mode passthrough -f rawvideo -pix_fmt gray -".split(" ");
  const { bytes } = await ffmpeg("-i", path, ...flags);
  const size = width * height;
  return Array.from(
    { length: bytes.length / size },
    (_, n) => bytes.subarray(n * size, (n + 1) * size),
  );
}

/** Whether two frames show the same, but for the noise of encoding. */
export function looksAlike(a: Uint8Array, b: Uint8Array): boolean {
  return a.every((level, index) => Math.abs(level - b[index]) < 90);
}

/** The frames that differ from the one before. */
export function changesIn(frames: Uint8Array[]): number[] {
  return frames.flatMap((frame, n) => n > 0 && !looksAlike(frame, frames[n - 1]) ? n : []);
}
