/** ffmpeg as the viewer of a live stream, and the other things that these tests share. */
import { assert, assertEquals } from "@std/assert";
import type { Message, RunningPipeline } from "../../mod.ts";
import { ffmpeg } from "../support/ffmpeg.ts";
import { until } from "../support/system.ts";
import { Child } from "./process.ts";

/** A decoded picture: its time, its mean brightness, and a checksum. */
export interface Picture {
  readonly seconds: number;
  readonly luma: number;
  readonly checksum: string;
}

/** An ffmpeg that decodes `input`, and reports each picture and the loudness of any sound. */
export class Viewer extends Child {
  constructor(...input: string[]) {
    const quick = "-nostdin -nostats -threads 1 -analyzeduration 300000 -fpsprobesize 0";
    const report = "-vf showinfo -af ashowinfo,volumedetect -f null -";
    const url = input.pop()!;
    super(["ffmpeg", ...quick.split(" "), ...input, "-i", url, ...report.split(" ")]);
  }

  get pictures(): Picture[] {
    const lines = /pts_time:(\S+).* iskey:.* checksum:(\w+) plane_checksum.* mean:\[(\d+)/g;
    return [...this.log.matchAll(lines)].map(([, seconds, checksum, luma]) => (
      { seconds: Number(seconds), luma: Number(luma), checksum }
    ));
  }

  /** Waits until `wanted` is so of the pictures, and checks that all were decoded cleanly. */
  async sees(wanted: (pictures: Picture[]) => unknown): Promise<void> {
    await until(() => wanted(this.pictures) || this.exited);
    if (this.exited) await this.done;
    assert(wanted(this.pictures), this.log);
    assertEquals(
      this.log.match(/.*(corrupt|concealing|error while decoding|non-existing).*/),
      null,
    );
  }

  /** Waits for this many more pictures. */
  async seesMore(count: number): Promise<void> {
    const total = this.pictures.length + count;
    await this.sees(({ length }) => length >= total);
  }

  /** Stops it, and gives the peak of the sound in dB, or NaN if there was none. */
  async peak(): Promise<number> {
    this.signal("SIGINT");
    await this.done;
    return Number(this.log.match(/max_volume: (\S+)/)?.[1]);
  }
}

/** Writes one frame of a lavfi source as a PNG, replacing `path` in one step. */
export async function draw(path: string, source: string): Promise<string> {
  await ffmpeg("-f", "lavfi", "-i", source, "-frames:v", "1", `${path}.png`);
  Deno.renameSync(`${path}.png`, path);
  return path;
}

/** Writes a tone at about -18 dB. */
export async function tone(path: string, seconds: number): Promise<string> {
  await ffmpeg("-f", "lavfi", "-i", `sine=duration=${seconds}`, path);
  return path;
}

/** The fields of the `nth` element message called `name`. */
export async function news(
  running: RunningPipeline,
  name: string,
  nth = 1,
): Promise<Extract<Message, { fields: unknown }>["fields"]> {
  const giveUp = setTimeout(() => running.stop().catch(() => {}), 60_000);
  using _ = { [Symbol.dispose]: () => clearTimeout(giveUp) };
  for await (const message of running.messages()) {
    if (message.type === "element" && message.name === name && --nth === 0) return message.fields;
  }
  await running.done;
  throw new Error(`The pipeline ended with no ${name} message`);
}

/** The address at which `sink.rtsp` serves. */
export async function rtspUrl(running: RunningPipeline): Promise<string> {
  return String((await news(running, "rtsp-listening")).url);
}
