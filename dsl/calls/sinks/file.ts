import * as z from "zod/mini";
import { fileFormat, FORMATS, SOUND_CODECS } from "../../codecs/formats.ts";
import { about, optionsOf, path, that } from "../../values/schemas.ts";
import { sink } from "../definition.ts";
import { buildContainer, containerIntake } from "./container.ts";
import { encodingOptions, NO_ENCODER, ONE_TARGET } from "./encoding.ts";
import { buildPicture } from "./picture.ts";
import { KEEPS_SEGMENTS, segmentOptions, withKeyframesForCuts } from "./segments.ts";
import { buildSoundFile, soundIntake } from "./sound_file.ts";

/** A video, sound alone, or the first frame as a picture. */
export const file = sink({
  argument: that(path, fileFormat, `must end in one of .${Object.keys(FORMATS).join(", .")}`),
  path: true,
  options: optionsOf("sink.file", "FileOptions", () => ({
    codec: about(
      z.enum(["h264", "h265", "vp8", "vp9", "copy"]),
      "The codec of the video. `copy` takes the video of a file or a camera as it is. By default, it is `h264`, or `vp9` in WebM.",
    ),
    audioCodec: about(
      z.enum(["aac", "opus", "mp3", "flac", "vorbis", "copy"]),
      "The codec that the sound is encoded to, or `copy` to insist on a copy. By default, sound is copied where the file takes it, and otherwise becomes AAC, or Opus in WebM.",
    ),
    ...encodingOptions(),
    ...segmentOptions(),
  })).check(ONE_TARGET, ...NO_ENCODER, KEEPS_SEGMENTS),
  features: [
    { name: "MP4 files", example: "a.mp4" },
    { name: "Split recordings", example: "a.mp4", hidden: [["splitrecordsink"], ["appsrc"]] },
    { name: "WebM files", example: "a.webm" },
    { name: "Picture files", example: "a.png" },
    { name: "Picture files", example: "a.jpg" },
    ...Object.keys(SOUND_CODECS).map((type) => ({ name: "Sound files", example: `a.${type}` })),
  ],
  takes({ node, host }) {
    const format = fileFormat(node.argument)!;
    const live = node.options.segment !== undefined || undefined;
    if ("sound" in format) return { ...soundIntake(format.sound, node.options), live };
    return "muxer" in format
      ? { ...containerIntake(host, withKeyframesForCuts(node.options), format), live }
      : { video: "raw", firstFrameOnly: true, opaque: format.picture === "jpeg" };
  },
  build(at) {
    const format = fileFormat(at.node.argument)!;
    if ("sound" in format) return buildSoundFile(at, format.sound);
    return "muxer" in format ? buildContainer(at, format) : buildPicture(at, format.picture);
  },
});
