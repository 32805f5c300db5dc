/**
 * `src.file`, and what `src.uri` shares with it: they differ only in how they open their media.
 * @module
 */
import * as z from "zod/mini";
import type { MediaFacts, VideoFacts } from "../../../runtime/plan.ts";
import { afterAudioDecoder } from "../../codecs/audio.ts";
import { fileFormat } from "../../codecs/formats.ts";
import { afterVideoDecoder } from "../../codecs/nvmm.ts";
import type { Behaviour, Setting, Site } from "../../compiler/model.ts";
import { has } from "../../compiler/pads.ts";
import { beside, type Port, through } from "../../compiler/ports.ts";
import { quirk } from "../../compiler/quirks.ts";
import { accounted } from "../../compiler/tallies.ts";
import { pixelAspectIn } from "../../compiler/tracks.ts";
import type { UriOptions } from "../../generated/options.ts";
import { element, filter } from "../../launch/items.ts";
import type { Item } from "../../launch/syntax.ts";
import { about, isLiveUrl, name, optionsOf, path } from "../../values/schemas.ts";
import { parseRate } from "../../values/time.ts";
import { source } from "../definition.ts";
import type { Node } from "../graph.ts";
import { accessOf, addressFaults, addressOf } from "./address.ts";
import { audioTrack, chooseAudio } from "./audio_track.ts";
import { networkSettings } from "./network.ts";
import { checkPart, lengthOfPart, partOf, partOptions, partSettings } from "./part.ts";
import { looped } from "./sequence.ts";
import { checkStoredVideo, givesFor, storedSound, storedVideo } from "./stored.ts";
import { limitRange, stockFaults, turnUpright } from "./stock_decoding.ts";

export type MediaNode = Node<string, UriOptions>;

/** A header's rate above this is more likely the unit of its times. */
const HIGHEST_RATE = 240;

/** What the media holds, and what follows from that. */
function look({ node, needs, host }: Setting<MediaNode>) {
  const { kind, argument, options } = node;
  const isStream = kind === "uri" && isLiveUrl(argument);
  // A look costs a connection, and a server may allow only one. It is worth that only to learn
  // whether there is sound, since a muxer waits for ever on a pad that gets nothing.
  const isSpared = kind === "uri" && !needs.copiedVideo && !needs.copiesSound &&
    (options.audio !== undefined || (!needs.audio && !/^file:/i.test(argument)));
  const part = partOf(options);
  // A live stream has no index to mend, and a fallback's feed is left as plain as can be.
  const mended = !needs.restarts && !isStream ||
    (options.audioTrack ?? part ?? needs.copiedVideo) !== undefined || needs.copiesSound;
  const lack = kind === "uri" && (quirk(host, "srtHasNoStreamId")?.(argument) ||
    quirk(host, "srtSourceIgnoresUri")?.(argument, Boolean(needs.restarts)));
  const isUnseen = needs.restarts || isSpared || lack || addressFaults({ node, needs }).length > 0;
  const facts = isUnseen ? undefined : host.media(
    kind === "file"
      ? { path: argument, mended }
      : { uri: addressOf(node), mended, ...accessOf(node) },
  );
  const live = isStream || (kind === "uri" && (facts?.live || facts?.isEndless && !part));
  const mayBeTurned = facts?.video ? (facts.video.orientation ?? "rotate-0") !== "rotate-0" : !live;
  return {
    facts,
    live,
    mended,
    part,
    lack,
    turns: mayBeTurned && options.upright !== false && !needs.turned,
  };
}

function refuseUnplayable({ node, needs, refuse }: Site<MediaNode>, facts?: MediaFacts): void {
  const { argument, options } = node;
  if (facts?.isUnopened) {
    refuse(`${facts.failure} Check the address, or add .fallback() to wait for it.`);
  } else if (facts?.failure) refuse(facts.failure);
  else if (facts && !facts.video) {
    refuse(`"${argument}" has no video. To use it as sound, give it to src.audio() or .audio().`);
  } else if (facts && options.audio && !facts.audio) {
    refuse(`"${argument}" has no audio. Leave out the audio option.`, "audio");
  }
  // The demuxer gives a GIF's frames again and again, all at time 0.
  const isGif = facts?.video
    ? /^image\/[\w-]*gif/.test(facts.video.caps)
    : /\.gif$/i.test(argument);
  if (isGif && needs.heldFrames !== "first only") {
    refuse(
      `GStreamer cannot time the frames of the GIF "${argument}". Convert it to a video first.`,
    );
  }
}

/** The elements that make decoded frames plain and upright. */
function afterDecoder(at: Site<MediaNode>): Item[] {
  const { argument, options } = at.node;
  const { facts, live, turns } = look(at);
  const isPlain = !at.needs.restarts && has(at.host, "plainvideo");
  if (facts && !isPlain) stockFaults(argument, options, facts).forEach(at.warn);
  const lostAlpha = facts?.video?.codedAlpha && quirk(at.host, "alphaIsNotDecoded");
  if (lostAlpha && isPlain) at.warn(lostAlpha(argument));
  const stock = [
    ...facts?.video && !isPlain ? limitRange(facts.video) : [],
    ...turns ? [turnUpright(facts?.video)] : [],
  ];
  const plain = { "tone-map": options.toneMap, flatten: at.needs.opaque || undefined };
  return [
    ...afterVideoDecoder(at, facts?.video?.caps),
    ...isPlain && !live ? [element("frametimes")] : [],
    ...isPlain ? [element("plainvideo", plain)] : [],
    ...stock.length > 0 ? [element("videoconvert"), ...stock] : [],
  ];
}

/** The schemas of the options that both have. */
export const mediaOptions = () => ({
  audio: about(z.boolean(), "Whether its sound is used. By default, it is used if there is any."),
  audioTrack: about(
    audioTrack(),
    'The audio track to take: its number, counted from 1, or its language, such as `"fr"`. By default, it is the track that is marked as the default, or else the first.',
  ),
  ...partOptions(),
  loop: about(
    z.boolean(),
    "Whether it starts again at its end, with no gap, for ever. The default is `false`.",
  ),
  toneMap: about(
    z.boolean(),
    "Whether HDR video, as HLG or PQ, is converted to ordinary video. Turn it off for plain elements that take HDR. The default is `true`.",
  ),
  upright: about(
    z.boolean(),
    "Whether video that is stored on its side, as from a phone, is turned upright. The default is `true`.",
  ),
  name,
});

/** How both decode. */
export const decoding: Behaviour<MediaNode> = {
  expands: looped,
  passesPackets: true,
  tracks(at) {
    const { kind, argument: name, options } = at.node;
    const audio = options.audio ?? (options.audioTrack === undefined ? undefined : true);
    const { facts, live, turns, part } = look(at);
    const { width, height, orientation = "", framerate = "", ...stored } = facts?.video ?? {};
    const { interlaced = true, anamorphic = true }: Partial<VideoFacts> = stored;
    const rate = parseRate(framerate);
    const isLikely = rate?.numerator && rate.numerator <= HIGHEST_RATE * rate.denominator;
    const isPicture = kind === "file" && "picture" in (fileFormat(name) ?? {});
    const length = lengthOfPart(part, isPicture ? 0 : facts?.duration);
    const size = turns && /-(90|270)$/.test(orientation)
      ? { width: height, height: width }
      : { width, height };
    const basis = audio ? "asked" : facts ? "found" : "assumed";
    const hasAudio = audio ?? (!facts || facts.audio !== undefined);
    return {
      video: {
        live,
        length,
        ...size,
        guess: { rate: isLikely ? rate : undefined },
        interlaced,
        anamorphic,
        pixelAspect: pixelAspectIn(facts?.video?.caps, size.width !== width),
        resizes: Boolean(at.host.version) && !at.needs.restarts,
        upright: turns,
        muted: audio === false,
        ...storedVideo(at, facts),
      },
      audio: hasAudio
        ? {
          live,
          length,
          samples: facts?.samples,
          source: { name, basis },
          ...storedSound(at, facts),
        }
        : undefined,
    };
  },
  build(at) {
    const { node: { kind, argument, options }, output: { video, audio } } = at;
    const { name = at.name("decoder"), audioTrack } = options;
    const { facts, live, mended, part, lack } = look(at);
    refuseUnplayable(at, facts);
    if (lack) at.refuse(lack);
    if (part && live) {
      const key = part.start ? "start" : "end";
      at.refuse(
        `A live stream has no place to start or end at. Leave out "${key}", and stop the run instead.`,
        key,
      );
    } else if (part) checkPart(at, argument, part, facts);
    checkStoredVideo(at, facts);
    const sound = chooseAudio(at, facts);
    // With no host to ask, the line is still to say which track is meant.
    const isOwn = Boolean(part || video!.stored || audio?.stored) ||
      mended && has(at.host, "mediadecodebin") || audioTrack !== undefined && !facts;
    const network = kind === "uri" ? networkSettings(at, live, facts) : undefined;
    const settings = {
      name,
      ...kind === "uri" && { uri: addressOf(at.node) },
      ...network,
      ...network && !isOwn && !mended && { mends: false },
      ...isOwn && {
        gives: givesFor(at),
        "audio-track": sound.asked,
        alpha: facts?.video?.codedAlpha || undefined,
        ...partSettings(options),
      },
    };
    const decoder = kind === "uri"
      ? through(undefined, element(isOwn || network ? "mediaurisrc" : "uridecodebin", settings))
      : through(
        undefined,
        element("filesrc", { location: at.reads("filesrc", argument) }),
        element(isOwn ? "mediadecodebin" : "decodebin", settings),
      );
    const untag = options.upright === false && !at.needs.turned && quirk(at.host, "muxerKeepsTurn");
    const untagged = untag ? [element("taginject", untag)] : [];
    const picture = video!.stored
      ? [filter(video!.mediaType!), ...untagged]
      : [...afterDecoder(at), ...untagged, element("videoconvert"), element("videoscale")];
    // The stock decoder numbers its pads with the video first.
    const audioPad = !isOwn && !network && sound.index
      ? `src_${facts!.videoTracks! + sound.index}`
      : undefined;
    const samples = audio?.stored
      ? [filter(audio.mediaType!)]
      : live
      ? [element("audioconvert")]
      : afterAudioDecoder(at.host, sound.caps);
    const read = (kind: "video" | "audio", port: Port) => {
      const { path, duration: declared } = facts ?? {};
      return path
        ? accounted(at, { side: "input", path, kind, declared, ...part && { part } }, port)
        : port;
    };
    return {
      video: read("video", through(decoder, ...picture)),
      // A fallback finds a decoder's sound by itself, if there is any.
      audio: at.needs.restarts && !at.needs.inSequence
        ? undefined
        : read("audio", through(beside(decoder, audioPad), ...samples, element("queue"))),
      unconverted: kind === "uri" ? decoder : undefined,
    };
  },
};

/** The video of a file, with its sound. */
export const file = source({
  argument: path,
  path: true,
  options: optionsOf("src.file", "MediaOptions", mediaOptions),
  features: [{
    name: "Reading video",
    example: "a.mp4",
    hidden: [["qtdemux"], ["avdec_h264", "openh264dec", "nvv4l2decoder", "v4l2h264dec"]],
  }],
  ...decoding,
});
