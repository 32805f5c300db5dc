/**
 * The muxer and the writer of `sink.file`, for a video or for sound.
 * @module
 */
import type { Host } from "../../../runtime/plan.ts";
import { heldSound, heldVideo } from "../../codecs/copies.ts";
import type { Container } from "../../codecs/formats.ts";
import { copyParser, parser } from "../../codecs/video.ts";
import type { Intake, Ports, Site } from "../../compiler/model.ts";
import { has } from "../../compiler/pads.ts";
import { beside, join, type Port, through } from "../../compiler/ports.ts";
import { quirk } from "../../compiler/quirks.ts";
import { accounted } from "../../compiler/tallies.ts";
import { guessOf, leadOf } from "../../compiler/tracks.ts";
import type { FileOptions } from "../../generated/options.ts";
import { element } from "../../launch/items.ts";
import type { Item } from "../../launch/syntax.ts";
import type { Node } from "../graph.ts";
import { videoIntake } from "./encoding.ts";
import { checkLength, LONGEST_STREAM, longestMp4 } from "./length.ts";
import { intoSegments } from "./segments.ts";
import { spared } from "./spared.ts";

type FileSite = Site<Node<string, FileOptions>>;

/**
 * A muxer waits for all of its inputs, so the queue before each must hold what comes while
 * another's encoder is still filling up. Only its size in bytes is bounded, with room for 200
 * Mbit/s of picture for as long as the sound lags.
 */
export const muxQueue = (lag = 0): Item =>
  element("queue", {
    "max-size-buffers": 0,
    "max-size-time": 0,
    "max-size-bytes": lag ? Math.min(Math.ceil(lag + 500) * 25_000, 2 ** 32 - 1) : undefined,
  });

const isMp4 = (muxer: string) => muxer === "mp4mux" || muxer === "qtmux";

/** The forms in which a container with these options takes its tracks. */
export function containerIntake(host: Host, options: FileOptions, container: Container): Intake {
  const { audioCodec: named } = options;
  return {
    video: {
      ...videoIntake(host, options, container.video, heldVideo(container)),
      holdsFades: true,
    },
    audio: named === "copy" ? heldSound(container) : named ? [named] : container.audio,
    soundIs: named && (named === "copy" ? "copied" : "encoded"),
  };
}

/** Refuses what the container cannot keep. */
function checkHeld(
  { node: { argument: path, options }, input, refuse }: FileSite,
  container: Container,
) {
  const { audioCodec = "copy" } = options;
  const sounds = heldSound(container).filter((codec) => codec !== "ac3");
  if (audioCodec !== "copy" && !sounds.includes(audioCodec)) {
    refuse(
      `"${path}" cannot hold ${audioCodec}. Use ${sounds.join(" or ")}, or write a .mkv file.`,
      "audioCodec",
    );
  }
  if (input.video?.stored?.turn && !isMp4(container.muxer)) {
    refuse(
      `The video is stored turned, and "${path}" would not say so. Write a .mp4 or .mov file, or ` +
        'leave out codec: "copy" to turn its frames.',
      "codec",
    );
  }
}

/** What an MP4 muxer loses of copied tracks is put back behind it. */
function corrections({ input: { video, audio } }: FileSite): Item[] {
  const orientation = video?.stored && (video.stored.turn ?? "rotate-0");
  return orientation || audio?.stored ? [element("mp4header", { orientation })] : [];
}

/** The element that must move a recording to zero, where its muxer cannot. */
function startsLate(at: FileSite, muxer: string): string | undefined {
  const isLive = leadOf(at.input).track.live;
  return isLive && !isMp4(muxer) ? quirk(at.host, "muxerKeepsLateStart") : undefined;
}

/** What marks the sound of Matroska as keyframes, where its muxer does not. */
function marking(at: FileSite): Item[] {
  const isUnmarked = at.input.audio && quirk(at.host, "soundIsNoKeyframe");
  return isUnmarked && has(at.host, "matroskakeys") ? [element("matroskakeys")] : [];
}

/** The writer of a recording, which stays playable if the process is killed or the disk fills up. */
function recorder(at: FileSite, muxer: string, name?: string, location?: string): Item[] {
  if (isMp4(muxer)) {
    return [
      element(muxer, { name, "fragment-duration": 500 }),
      ...corrections(at),
      ...spared(at, "mp4recordsink", { location }),
    ];
  }
  const isAtZero = at.node.options.segment || startsLate(at, muxer);
  return [
    element(muxer, { name, "offset-to-zero": isAtZero ? undefined : true }),
    ...marking(at),
    ...spared(at, "filesink", { "buffer-mode": "unbuffered", location }),
  ];
}

/** The muxer, and the elements that write its file. */
function writer(at: FileSite, muxer: Container["muxer"], name?: string): Item[] {
  const { track } = leadOf(at.input);
  const [{ live, changes }, { rate }] = [track, guessOf(track)];
  const location = at.writes("filesink", at.node.argument, live ? "record" : "replace");
  if (live) return recorder(at, muxer, name, location);
  // Their own time scale is 100 times the frame rate, which rounds to 0 for a very slow one.
  const isSlow = rate && rate.numerator > 0 && rate.numerator * 100 < rate.denominator;
  const ticks = isSlow ? 48_000 : rate && quirk(at.host, "muxerRoundsRate")?.(rate);
  checkLength(at, isMp4(muxer) ? longestMp4(at, ticks) : LONGEST_STREAM);
  const indexFirst = isMp4(muxer) && {
    faststart: true,
    "faststart-file": at.host.scratch(at.node.argument),
    "trak-timescale": ticks,
    ...changes && quirk(at.host, "muxerWakesOften")?.(at.input.audio !== undefined),
  };
  return [
    element(muxer, { name, ...indexFirst }),
    ...isMp4(muxer) ? corrections(at) : marking(at),
    // Another sink holds the stream until this one has data, which an encoder may be holding back.
    element("filesink", { location, async: at.alone ? undefined : false }),
  ];
}

/** Leads one track or both through an element that has a pair of pads for each. */
function together(item: Item, [first, second]: Port[]): Port[] {
  const both = join(
    item,
    { from: first, pad: "video_sink" },
    second && { from: second, pad: "audio_sink", byName: true },
  );
  return [{ ...both, pad: "video_src" }, ...second ? [beside(both, "audio_src")] : []];
}

/** Both tracks as the muxer takes them. After a stop, the one that has run ahead is cut. */
function paired(at: FileSite, video: Port, audio: Port): Port[] {
  const queued = [through(video, muxQueue(at.input.audio!.lag)), through(audio, muxQueue())];
  if (at.input.video!.live || !has(at.host, "endtogether")) return queued;
  return together(element("endtogether", { name: at.name("ends") }), queued);
}

/** Whether encoded video must wait for the packet that leads up to copied sound. An MP4 hides it. */
function hasLeadIn({ input: { video, audio }, host }: FileSite, muxer: string): boolean {
  return !isMp4(muxer) && video !== undefined && !video.stored && audio?.stored !== undefined &&
    /^(aac|mp3|ac3)$/.test(audio.codec ?? "") && has(host, "starttogether");
}

/** The tracks, moved so that a recording starts at zero, and that they are in step. */
function fromZero(at: FileSite, muxer: string, tracks: Port[]): Port[] {
  const mover = startsLate(at, muxer) ?? (hasLeadIn(at, muxer) && "starttogether");
  if (!mover) return tracks;
  if (has(at.host, mover)) return together(element(mover, { name: at.name("starts") }), tracks);
  at.warn(
    `"${at.node.argument}" may start with a pause. To start at once, it needs gstpipe's plugin, ` +
      `or GStreamer 1.18 or later.`,
  );
  return tracks;
}

/** Muxes tracks that are coded already. */
export function buildContainer(at: FileSite, container: Container): Item[] | Ports {
  const { node: { argument: path, options }, input: { video, audio }, from, refuse } = at;
  const { length, live } = leadOf(at.input).track;
  if (length === Infinity && !live) {
    refuse(
      `The source never ends, so "${path}" would fill the disk. Give the source a ` +
        `length (duration: "10s", or numBuffers), add .audio(), or record it with live: true.`,
    );
  } else if (length === 0) {
    refuse(
      `The source gives one frame with no length, so "${path}" would not play. Use ` +
        `src.image with an fps above 0 and a duration, or write a .png or .jpg file.`,
    );
  }
  checkHeld(at, container);
  // A recording is kept whatever it holds, so there is nothing to decide by a count.
  const track = (kind: "video" | "audio", ...parsing: Item[]): Port =>
    live || options.segment
      ? through(from[kind], ...parsing)
      : accounted(at, { side: "output", path, kind }, from[kind]!, ...parsing);
  if (!video) {
    const packets = track("audio", ...audio!.parsed ? [] : parser(audio!.codec));
    if (options.segment) return intoSegments(at, recorder(at, container.muxer), { audio: packets });
    const [sound] = fromZero(at, container.muxer, [packets]);
    return { ends: [through(sound, ...writer(at, container.muxer))] };
  }
  if (options.codec !== "copy" && !container.video.some((codec) => codec === video.codec)) {
    const codecs = container.video.filter((codec) => codec !== "jpeg").join(" or ");
    const message = `"${path}" cannot hold ${video.codec}. Use ${codecs}, or write a .mkv file.`;
    refuse(message, options.codec ? "codec" : "encoder");
    return [element("fakesink")];
  }
  // The check of copies has refused any other.
  if (!heldVideo(container).includes(video.codec!)) return [element("fakesink")];
  // Beside other sinks, which may want another form of the packets, it needs a parser of its own.
  // That would mark the picture that a written fade leads to as a keyframe.
  const parsing = video.parsed && (at.alone || video.fades || video.stored)
    ? []
    : video.stored && live && /^(h26|jpeg)/.test(video.codec!)
    // A muxer fails when its caps change, or goes on under the old header.
    ? [...copyParser(video.codec), element("steadycaps")]
    : parser(video.codec);
  const mayHideEnd = isMp4(container.muxer) && !live && !video.rate && /^h26/.test(video.codec!);
  const tail = mayHideEnd && has(at.host, "mp4tail") ? [element("mp4tail")] : [];
  const isCopiedH264 = video.stored && video.codec === "h264" && !live;
  const packets = track("video", ...parsing, ...isCopiedH264 ? [element("h264keys")] : []);
  const samples = audio &&
    track("audio", ...audio.stored && !audio.parsed ? parser(audio.codec) : []);
  if (options.segment) {
    return intoSegments(at, recorder(at, container.muxer), { video: packets, audio: samples });
  }
  const [muxer, ...file] = writer(at, container.muxer, audio && at.name("mux"));
  const tracks = samples ? paired(at, packets, samples) : [packets];
  const [picture, sound] = fromZero(at, container.muxer, tracks);
  const muxed = join(
    muxer,
    // Named, because a pad whose caps are not known yet would be linked to an audio pad.
    { from: through(picture, ...tail), pad: "video_0" },
    sound && { from: sound, pad: "audio_0", byName: true },
  );
  return { ends: [through(muxed, ...file)] };
}
