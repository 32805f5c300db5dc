/**
 * Which tracks of a file or a stream are left as they are stored, for sinks to copy.
 * @module
 */
import type { MediaFacts } from "../../../runtime/plan.ts";
import { storedFormat } from "../../codecs/copies.ts";

import type { Setting, Site } from "../../compiler/model.ts";
import { has } from "../../compiler/pads.ts";
import type { Track } from "../../compiler/tracks.ts";
import type { MediaOptions } from "../../generated/options.ts";
import type { Node } from "../graph.ts";
import { partOf } from "./part.ts";

type MediaNode = Node<string, MediaOptions>;

/** These fix the format of a track of sound, which in a broadcast may change at any time. */
const ONE_FORMAT = /quicktime|x-m4a|matroska|webm|ogg/;
/** These store only the times at which frames are decoded. */
const UNTIMED = /msvideo|ms-asf/;

/** The video as it is stored, if a sink wants that. What is not known is taken to suit the sink. */
export function storedVideo(
  { node, needs }: Setting<MediaNode>,
  facts?: MediaFacts,
): Track | undefined {
  if (!needs.copiedVideo) return undefined;
  const { caps = `video/x-${needs.copiedVideo[0]}`, orientation = "rotate-0" } = facts?.video ?? {};
  const { upright, toneMap } = node.options;
  return {
    ...storedFormat(caps),
    // Every muxer takes these as they come, and a parser would forget how long each frame lasts.
    parsed: /^video\/(quicktime|x-matroska)/.test(facts?.container ?? "") &&
      /=\(string\)(avc|hvc1),/.test(caps),
    stored: {
      turn: upright === false || orientation === "rotate-0" ? undefined : orientation,
      toneMap,
    },
  };
}

/** The caps of each track that may be the one that is taken. */
function candidates(
  { audioTrack }: MediaOptions,
  { audio = "", audioTracks = [{ caps: audio }] }: MediaFacts,
) {
  const numbered = audioTracks[Number(audioTrack) - 1];
  return (numbered ? [numbered] : audioTracks).map(({ caps }) => storedFormat(caps));
}

/** The sound as it is stored, if every sink takes that and it would come out right. */
export function storedSound(
  { node: { options }, needs, host }: Setting<MediaNode>,
  facts?: MediaFacts,
): Track | undefined {
  const isAsked = needs.copiesSound || needs.copiedVideo;
  if (!facts) {
    const likely = needs.audio?.[0] === "opus" ? "audio/x-opus" : "audio/mpeg,mpegversion=4";
    return needs.copiesSound && needs.audio?.[0]
      ? { ...storedFormat(likely), stored: {} }
      : undefined;
  }
  const [format, ...others] = candidates(options, facts);
  const isTaken = needs.audio?.some((codec) => codec === format?.codec) &&
    others.every(({ codec }) => codec === format.codec);
  if (!isTaken || facts.isSpliced || needs.restarts) return undefined;
  // Packets cannot be cut to the sample, and a file of sound alone is to be exact at both ends.
  const isRight = !partOf(options) && !facts.live &&
    (needs.soundAlone ? facts.audioCanBeCopied : ONE_FORMAT.test(facts.container ?? ""));
  const isCopied = needs.copiesSound ||
    needs.soundAlone !== "some" && (isAsked || isRight && has(host, "mediadecodebin"));
  return isCopied ? { ...format, stored: {}, parsed: needs.soundAlone === "all" } : undefined;
}

/** The decoder's `gives`, unless that is its default. */
export function givesFor({ needs, output: { video, audio } }: Site<MediaNode>): string | undefined {
  if (needs.soundAlone === "all") return audio?.stored ? "sound-packets" : "sound";
  if (video?.stored) return audio?.stored ? "copies" : "copied-video";
  return audio?.stored && "copied-sound";
}

/** Refuses video whose packets do not carry all that a muxer must be told. */
export function checkStoredVideo(
  { node, output, refuse }: Site<MediaNode>,
  facts?: MediaFacts,
): void {
  const { container = "", video, isSpliced } = facts ?? {};
  const mayReorder = !/^image\/jpeg|baseline|profile=\(string\)simple/.test(video?.caps ?? "");
  const fault = isSpliced
    ? "its edit list joins several pieces"
    : UNTIMED.test(container) && mayReorder && "it does not say when each frame is shown";
  if (output.video?.stored && fault) {
    refuse(
      `The video of "${node.argument}" cannot be copied, since ${fault}. Leave out codec: "copy" ` +
        "to encode it.",
    );
  }
}
