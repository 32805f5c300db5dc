/**
 * What the sinks that encode share.
 * @module
 */
import * as z from "zod/mini";
import type { Host } from "../../../runtime/plan.ts";
import type { Container } from "../../codecs/formats.ts";
import { codecOf, copyParser, parser } from "../../codecs/video.ts";
import type { Intake, Ports, Site, VideoIntake } from "../../compiler/model.ts";
import { join, through } from "../../compiler/ports.ts";
import type { EncodingOptions, FileOptions } from "../../generated/options.ts";
import { element } from "../../launch/items.ts";
import type { Item } from "../../launch/syntax.ts";
import { factory } from "../../values/element_schemas.ts";
import { about, between, eitherOf, length, that, whole } from "../../values/schemas.ts";
import { milliseconds } from "../../values/time.ts";

const isInterval = (time: number) => time >= 1 && time <= 3_600_000;

export const encodingOptions = () => ({
  quality: about(
    between(0, 100),
    "The quality to encode at, with whatever bit rate that takes, or for RTMP and SRT up to a ceiling. Higher is better. By default, it is 75, or 90 for a JPEG.",
  ),
  bitrate: about(
    whole(8, 1_000_000),
    "The kilobits a second of the video, or of a file of sound alone. It takes the place of `quality`. By default, `quality` decides.",
  ),
  encoder: about(
    factory,
    "The name of the encoder element to use. By default, gstpipe picks one that works on this machine.",
  ),
  encodeOnce: about(
    z.boolean(),
    "Whether a picture that stands still is encoded only once. If not, every frame of a still or a fade is encoded. The default is `true`.",
  ),
  keyframeInterval: about(
    that(length, (time) => isInterval(milliseconds(time)), "must be from 1 ms to an hour"),
    "The longest time from one keyframe to the next. By default, it is 10 s, or 2 s when live.",
  ),
});

/** The options of a live sink. */
export const liveOptions = () => ({
  codec: about(
    z.enum(["h264", "copy"]),
    "`copy` sends the H.264 of a camera or a file as it is, and refuses a run that would have to encode. By default, the video is H.264.",
  ),
  ...encodingOptions(),
});

export const ONE_TARGET = eitherOf("quality", "bitrate");

/** Checks that nothing is said of an encoder where there is none. */
export const NO_ENCODER = ["quality", "bitrate", "encoder", "keyframeInterval"].map((key) =>
  z.refine<Record<string, unknown>>(
    (options) => options.codec !== "copy" || options[key] === undefined,
    {
      error: 'is for encoding, and "codec" is "copy": keep one of them',
      path: [key],
    },
  )
);

/** How a sink with these options takes video, if it can encode `codecs` and copy `held`. */
export function videoIntake(
  host: Host,
  options: FileOptions,
  codecs: Container["video"],
  held: readonly string[] = codecs,
): VideoIntake {
  if (options.codec === "copy") return { codec: codecs[0], copies: held, mustCopy: true };
  const codec = options.codec ?? (options.encoder && codecOf(host, options.encoder) || codecs[0]);
  return { ...options, codec, copies: options.codec ? [codec] : codecs };
}

/** What our live sink elements take: H.264, AAC or both. */
export function liveIntake(options: EncodingOptions, capped?: boolean): Intake {
  const mustCopy = options.codec === "copy" || undefined;
  return {
    video: { ...options, codec: "h264", copies: ["h264"], mustCopy, capped },
    audio: ["aac"],
    live: true,
  };
}

/** Leads each track into its pad of a live sink element, which must have a name. The video passes `last`. */
export function intoLiveSink({ input, from }: Site<unknown>, sink: Item, ...last: Item[]): Ports {
  const into = (pad: "video" | "audio", ...items: Item[]) =>
    input[pad] && { from: through(from[pad], ...items), pad, byName: true };
  const parsing = (input.video?.stored ? copyParser : parser)("h264");
  const video = into("video", element("queue"), ...parsing, ...last);
  return { ends: [join(sink, video, into("audio", element("aacparse")))] };
}
