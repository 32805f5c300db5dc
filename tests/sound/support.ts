// Sounds that ffmpeg makes, and what it hears in a file.
import { ffmpeg, writePng } from "../support/ffmpeg.ts";

/** Writes `seconds` of a tone, with ffmpeg's output options. */
export async function tone(path: string, seconds: number, options = "", pitch = 440) {
  const flags = options.split(" ").filter(Boolean);
  await ffmpeg("-f", "lavfi", "-i", `sine=f=${pitch}:d=${seconds}`, ...flags, path);
  return path;
}

/** A tiny picture. */
export const cover = (path: string) => writePng(path, 32, 32, () => [200, 30, 40]);
