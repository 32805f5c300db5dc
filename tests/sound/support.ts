// Sounds that ffmpeg makes, and what it hears in a file.
import { assert } from "@std/assert";
import { sink, src } from "gstpipe";
import { packets } from "../still/support.ts";
import { ffmpeg, writePng } from "../support/ffmpeg.ts";

/** Writes `seconds` of a tone, with ffmpeg's output options. */
export async function tone(path: string, seconds: number, options = "", pitch = 440) {
  const flags = options.split(" ").filter(Boolean);
  await ffmpeg("-f", "lavfi", "-i", `sine=f=${pitch}:d=${seconds}`, ...flags, path);
  return path;
}

/** A tiny picture. */
export const cover = (path: string) => writePng(path, 32, 32, () => [200, 30, 40]);

const RATE = 8000;
const QUIET = 0.004;

/** A file's default sound as ffmpeg decodes it, in mono. */
export async function hear(path: string) {
  const { bytes } = await ffmpeg("-i", path, ...`-vn -ac 1 -ar ${RATE} -f f32le -`.split(" "));
  const samples = new Float32Array(bytes.slice().buffer);
  return {
    seconds: samples.length / RATE,
    /** The pitch in the tenth of a second from `time`, by how often the wave rises. */
    pitchAt(time: number) {
      let [rises, isHigh] = [0, true];
      for (const sample of samples.subarray(time * RATE, (time + 0.1) * RATE)) {
        if (!isHigh && sample > QUIET) rises++;
        if (Math.abs(sample) > QUIET) isHigh = sample > 0;
      }
      return rises * 10;
    },
  };
}

/** Writes the bytes of `parts` one after another, as `cat` does. */
export async function joined(path: string, ...parts: string[]) {
  await Deno.writeFile(path, await new Blob(parts.map((part) => Deno.readFileSync(part))).bytes());
  return path;
}

/** Puts `sound` to a still, and holds the file's sound and picture to this many seconds. */
export async function assertWhole(sound: string, output: string, seconds: number, padding = 0.1) {
  const image = await cover(`${output}.png`);
  await src.image(image).audio(sound).to(sink.file(output)).run({ strict: true });
  const [heard, frames] = await Promise.all([hear(output), packets(output)]);
  const lengths = `${heard.seconds} s of sound and ${frames.length} frames, for ${seconds} s`;
  assert(heard.seconds > seconds - 0.003 && heard.seconds < seconds + padding, lengths);
  assert(frames.length / 25 > seconds - 0.003, lengths);
  assert(frames.length / 25 < seconds + padding + 1 / 25, lengths);
  return heard;
}
