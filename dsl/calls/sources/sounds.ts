/**
 * Reads a sound, for `src.audio`, `.audio` and `.mix`: a path, a URL or a list of them, perhaps cut
 * and looped.
 * @module
 */
import * as z from "zod/mini";
import { withLogin } from "../../../runtime/diagnostics/login.ts";
import type { Host, MediaFacts } from "../../../runtime/plan.ts";
import { commonSamples } from "../../codecs/audio.ts";
import { type AudioCodec, formatOf } from "../../codecs/formats.ts";
import { parser } from "../../codecs/video.ts";
import type { Setting, Site, Situation } from "../../compiler/model.ts";
import { inTurn } from "../../compiler/parts.ts";
import { type Port, through } from "../../compiler/ports.ts";
import { accounted } from "../../compiler/tallies.ts";
import { leadOf, type Track } from "../../compiler/tracks.ts";
import type { Sound, SoundOptions } from "../../generated/options.ts";
import { element, filter } from "../../launch/items.ts";
import { about, isLiveUrl, isUrl, named, path } from "../../values/schemas.ts";
import type { Signature } from "../definition.ts";
import type { Node } from "../graph.ts";
import { RADIO_SAMPLES, readRadio } from "./radio.ts";
import { checkPart, lengthOfPart, partOf, partOptions, partSettings } from "./part.ts";

type SoundNode = Node<Sound, SoundOptions>;

const FORM = "must be a path, a URL, or a list of one or more of them";
/** Formats that can be opened with no samples in them, and whose length is always known. */
const UNCOMPRESSED = /^audio\/x-(wav|aiff)/;

/** The part of a definition whose argument is a sound. */
export const takingSound: Pick<Signature<Sound>, "argument" | "path" | "takesUrls" | "features"> = {
  argument: named(
    "Sound",
    "A sound is a path, a URL, or a list of them to play in turn.",
    z.union([path, z.array(path).check(z.minLength(1, FORM))], FORM),
  ),
  path: true,
  takesUrls: true,
  features: [{
    name: "Reading sound",
    example: "a.mp3",
    hidden: [["mpg123audiodec", "avdec_mp3"], ["avdec_aac", "faad", "fdkaacdec"]],
  }, {
    name: "Reading streams",
    example: "http://host.invalid/live",
    hidden: [["souphttpsrc", "curlhttpsrc"], ["icydemux"]],
  }],
};

/** The options that say what is played of a sound. */
export const soundOptions = () => ({
  ...partOptions(),
  loop: about(
    z.boolean(),
    "Whether the sound plays again and again, from `start` to `end`, with no gap. The default is `false`.",
  ),
});

const namesIn = (sound: Sound) => [sound].flat();

function factsOf(host: Host, name: string): MediaFacts | undefined {
  // A look at a live stream costs a connection, and would tell nothing that is needed.
  if (isLiveUrl(name)) return undefined;
  return host.media({ ...isUrl(name) ? { uri: name } : { path: name }, mended: true });
}

/** The milliseconds of all its parts, if the length of each is known. */
function wholeLength({ node, host }: Situation<SoundNode>): number | undefined {
  const lengths = namesIn(node.argument).map((name) => factsOf(host, name)?.duration ?? NaN);
  return lengths.reduce((sum, each) => sum + each) || undefined;
}

/** The URL of a sound that could be an internet radio: one, over HTTP, and not cut. */
function addressOf({ argument, options }: SoundNode): string | undefined {
  const [name, ...others] = namesIn(argument);
  return /^https?:/i.test(name) && others.length === 0 && !partOf(options) ? name : undefined;
}

/** Whether the sound's server says that it is a station, which only a live chain can wait for. */
export function isStation({ node, host }: Situation<SoundNode>): boolean {
  const address = addressOf(node);
  return Boolean(address && factsOf(host, address)?.isStation);
}

/** Whether it is played as a radio. In a live chain, all is that is not known to have an end. */
function isRadio(at: Setting<SoundNode>): boolean {
  const { node, host, needs, inputs, input } = at;
  const address = addressOf(node);
  if (!address) return false;
  const facts = factsOf(host, address);
  const isLive = needs.live || needs.restarts || leadOf(input).track.live;
  if (facts?.isStation) return isLive || inputs.length === 0;
  return Boolean(isLive && (!facts || facts.isUnopened || facts.audio && !facts.duration));
}

/** The track of a sound. It stays as it is stored where `mayCopy` takes its codec. */
export function soundTrack(
  at: Setting<SoundNode>,
  mayCopy: (codec: AudioCodec) => boolean | undefined = () => false,
): Track {
  const { argument, options } = at.node;
  const [names, part, { loop }] = [namesIn(argument), partOf(options), options];
  const source = { name: names[0], basis: "asked" } as const;
  if (isRadio(at)) {
    const length = loop || isStation(at) ? Infinity : undefined;
    return { live: true, length, samples: RADIO_SAMPLES, source };
  }
  const facts = names.map((name) => factsOf(at.host, name));
  const { codec = "other", mediaType } = formatOf(facts[0]?.audio ?? "") ?? {};
  const isWhole = names.length === 1 && !part && !loop;
  const isCopied = isWhole && facts[0]?.audioCanBeCopied && codec !== "other" &&
    mayCopy(codec as AudioCodec);
  const each = facts.map((own) => own?.samples);
  return {
    ...isCopied && { codec, mediaType, parsed: true },
    live: names.some((name, index) => isLiveUrl(name) || facts[index]?.live) || undefined,
    length: loop ? Infinity : lengthOfPart(part, wholeLength(at)),
    samples: names.length > 1 || loop ? commonSamples(each) : each[0],
    source,
  };
}

function checkSound(at: Site<SoundNode>, name: string, facts?: MediaFacts): void {
  if (facts?.isUnopened) {
    at.refuse(`${facts.failure} Check the address.`);
  } else if (facts && facts.audio === undefined && facts.soundLayout !== "chained Ogg") {
    at.refuse(facts.failure ?? `"${name}" has no audio. Give a file that has sound.`);
  } else if (facts?.path && !facts.duration && UNCOMPRESSED.test(facts.audio ?? "")) {
    // An MP4 with a track that never got a sample cannot be opened.
    at.refuse(`"${name}" is empty: it has a header and no sound. Give another file.`);
  } else if (facts?.soundLayout === "mixed FLAC") {
    at.warn(
      `"${name}" is several FLAC files joined, and GStreamer leaves out those whose format is ` +
        "not that of the first. Convert them to one format before joining them.",
    );
  }
}

/** Warns once of the files in a list or a loop that will not join with no gap. */
function checkJoins(at: Site<SoundNode>, names: readonly string[]): void {
  const [first, ...others] = new Set(names.filter((name) => factsOf(at.host, name)?.keepsSilence));
  if (first === undefined) return;
  at.warn(
    `"${first}"${others.length > 0 ? ` and ${others.length} more` : ""} will play with a gap of ` +
      "about 50 ms, since the silence that the encoder added cannot be told from the sound. " +
      "Use FLAC, Opus, M4A, or MP3 with LAME's header.",
  );
}

/** One file or URL, from its first sample on. */
function readOne(at: Site<SoundNode>, name: string, track: Track, cut: SoundOptions = {}): Port {
  const facts = factsOf(at.host, name);
  checkSound(at, name, facts);
  const { codec, mediaType } = track;
  const settings = { gives: codec ? "sound-packets" : "sound", ...partSettings(cut) };
  const decoder = isUrl(name) ? [element("mediaurisrc", { uri: withLogin(name), ...settings })] : [
    element("filesrc", { location: at.reads("filesrc", name) }),
    element("mediadecodebin", {
      ...settings,
      // `oggdemux` loses its way in a chain that it can seek in, as it does when the file is probed.
      seeks: facts?.soundLayout === "chained Ogg" ? false : undefined,
      sndfile: facts?.needsSndfile,
    }),
  ];
  const sound = through(
    undefined,
    ...decoder,
    codec ? filter(mediaType!) : element("audioconvert"),
    element("sampletimer"),
    // Only now, or it would drop the packet that comes before an edit list's start.
    ...parser(codec),
  );
  if (!facts?.path) return sound;
  const { path, duration: declared } = facts;
  return accounted(at, { side: "input", kind: "audio", path, declared, part: partOf(cut) }, sound);
}

/** The elements that give `track`. A loop that `isLive` is paced by the clock. */
export function readSound(at: Site<SoundNode>, track: Track, isLive?: boolean): Port {
  const { argument, options } = at.node;
  const [names, part, { loop }] = [namesIn(argument), partOf(options), options];
  if (isRadio(at)) return readRadio(at, names[0], loop);
  const isList = names.length > 1;
  if (part) checkPart(at, names[0], part, isList ? undefined : factsOf(at.host, names[0]));
  const parts = names.map((name) => readOne(at, name, track, isList ? {} : options));
  if (!isList && !loop) return parts[0];
  // A loop of a part has its edges where it was cut.
  if (isList || !part) checkJoins(at, names);
  const { rate, channels } = track.samples!;
  // The last `sampletimer` makes up for the sample that a resampler loses.
  const resampling = [
    element("audioresample"),
    filter({ rate }, "audio/x-raw"),
    element("sampletimer"),
  ];
  const fitted = parts.map((port, index) =>
    factsOf(at.host, names[index])?.samples?.rate === rate ? port : through(port, ...resampling)
  );
  const joined = (ports: Port[], loop?: boolean) =>
    inTurn(at, ports.map((audio) => ({ audio })), {
      rate,
      channels,
      loop,
      "is-live": loop && isLive || undefined,
    }).audio!;
  if (!isList || !part) return joined(fitted, loop);
  // A list is cut as one sound.
  const once = through(joined(fitted), element("sampletimer", partSettings(options)));
  return loop ? joined([once], loop) : once;
}
