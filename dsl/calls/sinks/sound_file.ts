/**
 * The encoder and the writer of `sink.file`, for a file of sound alone.
 * @module
 */
import { SOUND_CODECS, type SoundFormat } from "../../codecs/formats.ts";
import { bitrateFault, encodeSound } from "../../codecs/sound_files.ts";
import { parser } from "../../codecs/video.ts";
import type { Intake, Ports, Site } from "../../compiler/model.ts";
import { through } from "../../compiler/ports.ts";
import { accounted } from "../../compiler/tallies.ts";
import { leadOf } from "../../compiler/tracks.ts";
import type { FileOptions } from "../../generated/options.ts";
import { element } from "../../launch/items.ts";
import type { Item } from "../../launch/syntax.ts";
import type { Node } from "../graph.ts";
import { checkLength, longestMp4 } from "./length.ts";
import { intoSegments } from "./segments.ts";
import { spared } from "./spared.ts";

type FileSite = Site<Node<string, FileOptions>>;

/** `opusenc` loses the end of sound that does not fill its first frame. */
const OPUS_FRAME_MS = 20;

/** Sound that is asked to have a bit rate or a quality is always encoded. */
export function soundIntake(format: SoundFormat, { bitrate, quality }: FileOptions): Intake {
  const codec = SOUND_CODECS[format];
  const mayCopy = codec && bitrate === undefined && quality === undefined;
  // It must not keep another sink from having a still encoded once.
  return { sound: mayCopy ? [codec] : [], takesHeld: true };
}

function checkOptions(
  { node: { argument: path, options }, input, refuse }: FileSite,
  format: SoundFormat,
) {
  const isLossless = format === "wav" || format === "flac";
  for (const [key, value] of Object.entries(options)) {
    if (value === undefined || key === "keep") continue;
    const fault = key === "bitrate" && !isLossless && bitrateFault(format, options.bitrate!);
    if (fault) {
      refuse(`"${path}" cannot have ${value} kbit/s. Its "bitrate" must be ${fault}.`, key);
    } else if (key === "audioCodec") {
      if (value === "copy" && input.audio?.codec) continue;
      const cause = value === "copy"
        ? "cannot take this sound as it is stored: it is changed, cut, or in another codec"
        : "has the codec that its extension names";
      refuse(`"${path}" ${cause}. Leave out "audioCodec".`, key);
    } else if (key === "segment") {
      if (format !== "flac" && format !== "opus") continue;
      refuse(
        `"${path}" cannot be split. Write .mp3, .m4a or .wav files, or .mkv files with ` +
          `audioCodec: "${format}".`,
        key,
      );
    } else if (key !== "bitrate" && key !== "quality") {
      refuse(`"${key}" is for videos, and "${path}" is a file of sound. Leave it out.`, key);
    } else if (isLossless) {
      refuse(`"${path}" is lossless, so it has no "${key}". Leave that out, or write .mp3.`, key);
    }
  }
}

/** The elements that make a file of the packets. */
function writer(at: FileSite, format: SoundFormat, delay?: number): Item[] {
  const [{ codec }, { segment }] = [at.input.audio!, at.node.options];
  const live = segment || at.input.audio!.live;
  const location = segment
    ? undefined
    : at.writes("filesink", at.node.argument, live ? "record" : "replace");
  // A recording stays playable if the process is killed or the disk fills up.
  const file = () =>
    spared(at, "filesink", {
      "buffer-mode": live ? "unbuffered" : undefined,
      location,
      // Another sink holds the stream until this one has data, which an encoder may be holding back.
      async: at.alone ? undefined : false,
    });
  if (format === "opus") return [element("oggmux"), ...file()];
  if (format === "flac" && !codec) return file();
  if (format !== "m4a") return [element("soundfilemux", { delay }), ...file()];
  if (live) {
    return [
      element("mp4mux", { "fragment-duration": 500 }),
      ...spared(at, "mp4recordsink", { location }),
    ];
  }
  checkLength(at, longestMp4({ ...at, input: { audio: at.input.audio } }));
  return [
    element("mp4mux", { faststart: true, "faststart-file": at.host.scratch(at.node.argument) }),
    element("m4aedit", { delay }),
    ...file(),
  ];
}

/** Writes the chain's sound, and leaves any picture alone. */
export function buildSoundFile(at: FileSite, format: SoundFormat): Item[] | Ports {
  const { node: { argument: path, options }, input: { audio }, from, host, refuse } = at;
  checkOptions(at, format);
  if (!audio) {
    refuse(
      `The chain has no sound to write to "${path}". Add some with .audio(), or write a video.`,
    );
    return [element("fakesink")];
  }
  if (audio.length === Infinity && !audio.live && !leadOf(at.input).track.live) {
    refuse(
      `The sound never ends, so "${path}" would fill the disk. Leave out loop, or give the ` +
        "source a length.",
    );
  } else if (format === "opus" && !audio.codec && audio.length! < OPUS_FRAME_MS) {
    refuse(
      `The sound is too short for "${path}": Opus needs ${OPUS_FRAME_MS} ms. Write a .wav file.`,
    );
  }
  const { items, delay } = audio.codec
    ? {
      items: [element("sampletimer"), ...parser(audio.codec)],
      delay: undefined,
    }
    : encodeSound(host, format, options, audio);
  if (options.segment) {
    return intoSegments(at, writer(at, format), { audio: through(from.audio, ...items) });
  }
  // A recording is kept whatever it holds, so there is nothing to decide by a count.
  const sound = audio.live
    ? from.audio
    : accounted(at, { side: "output", path, kind: "audio" }, from.audio!);
  return { ends: [through(sound, ...items, ...writer(at, format, delay))] };
}
