import { probe } from "../../dsl/builders/pipeline.ts";
import { clockTime } from "../../dsl/values/time.ts";
import { printable } from "../../runtime/diagnostics/printable.ts";
import type { MediaTrack } from "../../runtime/mod.ts";
import { type Command, define } from "../common/command.ts";
import { out, table } from "../common/terminal.ts";

function describe(track: MediaTrack): string {
  const { codec, width, height, fps, rotation, sampleRate, channels, language } = track;
  const details = [
    codec,
    width && `${width}x${height}`,
    fps && `${fps} fps`,
    track.interlaced && "interlaced",
    rotation && `turned ${rotation}°`,
    sampleRate && `${sampleRate} Hz`,
    channels && (["mono", "stereo"][channels - 1] ?? `${channels} channels`),
    language,
  ];
  return printable(details.filter(Boolean).join(", "));
}

export const command: Command = define({
  about: "Shows the length and the tracks of a video, a sound or a picture.",
  operands: "FILE",
  options: { json: { help: "Print them as JSON, with the length in milliseconds" } },
  examples: ["gstpipe probe talk.mp4", "gstpipe probe --json song.mp3"],
  async run([path], { json }) {
    const summary = await probe(path);
    if (json) return out.line(JSON.stringify(summary));
    const { format, duration, tracks } = summary;
    const sounds = tracks.filter(({ kind }) => kind === "audio");
    const title = (track: MediaTrack) =>
      sounds.length > 1 && sounds.includes(track)
        ? `audio ${sounds.indexOf(track) + 1}`
        : track.kind;
    out.line(table([
      [out.bold("format"), printable(format)],
      ...duration ? [[out.bold("length"), clockTime(duration)]] : [],
      ...tracks.map((track) => [out.bold(title(track)), describe(track)]),
    ]));
  },
});
