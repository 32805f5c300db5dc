import { fileFormat } from "../../dsl/codecs/formats.ts";
import { graphs } from "../../dsl/builders/handles.ts";
import type * as z from "zod/mini";
import { file } from "../../dsl/calls/sinks/file.ts";
import { examine } from "../../dsl/values/examine.ts";
import { length, movingRate, side } from "../../dsl/values/schemas.ts";
import { sink } from "../../dsl/builders/sink.ts";
import { src } from "../../dsl/builders/src.ts";
import { type Command, define, UsageError } from "../common/command.ts";
import { play, PLAY_OPTIONS } from "../run/play.ts";

function checked<T>(flag: string, schema: z.ZodMiniType<T>, value: unknown): T | undefined {
  if (value === undefined) return undefined;
  const result = examine(schema, value);
  if (result.mistakes) throw new UsageError(`${flag} ${result.mistakes[0].message}.`);
  return result.value;
}

function sizeOf(size: string | undefined): { width?: number; height?: number } {
  if (size === undefined) return {};
  const [, ...sides] = /^(\d*)[x×](\d*)$/i.exec(size) ?? [];
  if (!sides.some(Boolean)) {
    throw new UsageError("--size must be like 1280x720, or 1280x or x720 to keep the shape.");
  }
  const [width, height] = sides.map((each) =>
    checked("Each side of --size", side, each ? Number(each) : undefined)
  );
  return { width, height };
}

export const command: Command = define({
  about:
    "Makes a video of one picture. It needs --duration, --audio or both.\nWith no IMAGE, it shows the cover that the sound's file holds.",
  operands: "[IMAGE]",
  options: {
    output: { short: "o", value: "OUT", help: "The file to write: .mp4, .mov, .mkv or .webm" },
    audio: { value: "FILE", help: "The sound; without --duration, it sets the length" },
    duration: { value: "TIME", help: "How long, with a unit: 10s, 2m or 1:30" },
    size: { value: "WxH", help: "Fit the picture into this size, with bars if need be" },
    fps: { value: "RATE", help: "Frames a second, such as 30 or 29.97; 25 by default" },
    text: { value: "TEXT", help: "Words to draw at the bottom" },
    ...PLAY_OPTIONS,
  },
  examples: [
    "gstpipe still cover.jpg --audio song.mp3 -o song.mp4",
    "gstpipe still slate.png --duration 10s --size 1280x720 --text 'Back soon' -o slate.mp4",
  ],
  run([named], options) {
    const image = named || options.audio;
    if (!image) {
      throw new UsageError("IMAGE is missing. Name a picture, or give --audio with a cover.");
    }
    const output = checked("--output", file.argument, options.output);
    if (output === undefined) throw new UsageError("The output is missing: give -o out.mp4.");
    const duration = checked("--duration", length, options.duration);
    if (!duration && !options.audio && "muxer" in fileFormat(output)!) {
      throw new UsageError("The video needs a length: give --duration 10s, or --audio FILE.");
    }
    const fps = checked("--fps", movingRate, options.fps);
    const plain = src.image(image, { duration, fps, ...sizeOf(options.size), fit: "contain" });
    const picture = options.text ? plain.text(options.text) : plain;
    const job = (options.audio ? picture.audio(options.audio) : picture).to(sink.file(output));
    return play(options, (run) => run(graphs.get(job)!));
  },
});
