// Sounds that ffmpeg makes, and what it hears in a file.
import { assert } from "@std/assert";
import { type Chain, sink, src } from "gstpipe";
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

/** Writes sound whose samples follow a formula of the time `t`, with ffmpeg's output options. */
export async function wave(
  path: string,
  formula: string,
  count: number,
  rate = 48000,
  options = "",
) {
  const source = `aevalsrc='${formula}':s=${rate},atrim=end_sample=${count}`;
  await ffmpeg("-f", "lavfi", "-i", source, ...options.split(" ").filter(Boolean), path);
  return path;
}

/** A tone that rises, so that no two places in it are alike. */
export const SWEEP = "0.5*sin(2*PI*t*(200+150*t))";

/** The values of {@link SWEEP}, for a sample's number. */
export function sweep(rate = 48000) {
  return (index: number) => {
    const time = index / rate;
    return 0.5 * Math.sin(2 * Math.PI * time * (200 + 150 * time));
  };
}

/** The first channel of a file's sound, as ffmpeg decodes it. */
export async function samplesOf(path: string) {
  const { bytes } = await ffmpeg("-i", path, ..."-vn -af pan=mono|c0=c0 -f f32le -".split(" "));
  return new Float32Array(bytes.slice().buffer);
}

/** The largest sample from `from` up to `to`, in seconds at 48 kHz. */
export function peakOf(samples: Float32Array, from = 0, to = Infinity): number {
  return samples.subarray(from * 48000, to * 48000)
    .reduce((peak, sample) => Math.max(peak, Math.abs(sample)), 0);
}

/** Holds samples to the expected ones, by the root of their mean square error. */
export function assertFollows(
  samples: Float32Array,
  expected: (index: number) => number,
  most: number,
  what = "",
): void {
  const sum = samples.reduce((sum, sample, index) => sum + (sample - expected(index)) ** 2, 0);
  const error = Math.sqrt(sum / samples.length);
  assert(error <= most, `${what} is off by ${error}, which is more than ${most}`);
}

/** Runs a chain into a WAV file, and gives its first channel. */
export async function render(chain: Chain, path: string) {
  await chain.to(sink.file(path)).run({ strict: true });
  return await samplesOf(path);
}

/** The hash of the packets of a file's sound. */
export async function packetHash(path: string) {
  return (await ffmpeg("-i", path, ..."-map 0:a -c copy -f md5 -".split(" "))).stdout;
}
