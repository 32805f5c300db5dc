/**
 * Schemas for `sink.*`.
 * @module
 */
import * as z from "zod";
import { FORMATS } from "../codecs/formats.ts";
import { factory } from "./elements.ts";
import { hasFileFormat, hasWholeLogin, isSegmentLength } from "./predicates.ts";
import { type CallSchema, eitherOf, length, name, path, text, url } from "./values.ts";

const encoding = {
  quality: z.number().min(0).max(100)
    .describe("From 0 to 100, at whatever bit rate that takes. 75 by default."),
  bitrate: z.int().min(8).max(1_000_000).describe(
    "Video kilobits a second, in place of `quality`.",
  ),
  encoder: factory.describe("The encoder element to use, in place of the automatic choice."),
  encodeOnce: z.boolean().describe("`false` encodes every frame of a still picture."),
};
const oneTarget = eitherOf("quality", "bitrate");

export const encodingOptions = z.strictObject(encoding).partial().check(oneTarget)
  .meta({ id: "EncodingOptions", description: "How a sink encodes its video." });

export const fileOptions = z.strictObject({
  codec: z.enum(["h264", "h265", "vp8", "vp9"]).describe("`h264` by default, `vp9` in WebM."),
  ...encoding,
}).partial().check(oneTarget).meta({ id: "FileOptions", description: "Options of `sink.file`." });

export const hlsOptions = z.strictObject({
  segment: length.refine(
    isSegmentLength,
    "must be a whole number of seconds, up to an hour",
  ).describe('The length of a segment, in whole seconds. `"2s"` by default.'),
  window: z.int().min(1).max(1_000_000)
    .describe("How many segments the playlist lists. 6 by default."),
  ...encoding,
}).partial().check(oneTarget).meta({ id: "HlsOptions", description: "Options of `sink.hls`." });

export const rtspOptions = z.strictObject({
  port: z.int().min(0).max(65535).describe("8554 by default. 0 picks a free one."),
  path: text.regex(/^\/?[\w.~/-]*$/, "must be a path such as /live, of letters, digits and -._~")
    .describe("The path that clients ask for. `/live` by default."),
  host: path.describe("The address to listen on. `127.0.0.1` by default; `0.0.0.0` is every one."),
  user: path.describe("The user name that clients must give."),
  password: path.describe("The password that clients must give."),
  name,
  ...encoding,
}).partial().check(oneTarget).refine(
  hasWholeLogin,
  "must have both a user and a password, or neither",
).meta({ id: "RtspOptions", description: "Options of `sink.rtsp`." });

export const plainSinkOptions = z.strictObject({
  sync: z.boolean().describe("Whether it takes frames at their time, or as fast as they come."),
  name,
}).partial().meta({
  id: "PlainSinkOptions",
  description: "Options of `sink.display` and `sink.fake`.",
});

const outputPath = path.refine(
  hasFileFormat,
  `must end in one of .${Object.keys(FORMATS).join(", .")}`,
);

/** Every sink. */
export const sinkCalls = {
  file: { argument: outputPath, options: fileOptions },
  display: { argument: plainSinkOptions },
  fake: { argument: plainSinkOptions },
  hls: {
    argument: path.regex(/\.m3u8$/i, "must be a playlist whose name ends in .m3u8"),
    options: hlsOptions,
  },
  rtsp: { argument: rtspOptions },
  rtmp: { argument: url("rtmp://host/app/key", "rtmp", "rtmps"), options: encodingOptions },
  srt: { argument: url("srt://host:7001", "srt"), options: encodingOptions },
  device: { argument: path },
} satisfies Record<string, CallSchema>;
