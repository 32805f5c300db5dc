/**
 * The stages that bring a clip's lead track to a form that a call takes.
 * @module
 */
import type { Node } from "../calls/graph.ts";
import { afterVideoDecoder } from "../codecs/nvmm.ts";
import { element, filter } from "../launch/items.ts";
import type { Item } from "../launch/syntax.ts";
import type { Behaviour, Intake, Site } from "./model.ts";
import { has } from "./pads.ts";
import { type Clip, guessOf, leadOf, type Track, withLead } from "./tracks.ts";

type Converter = readonly [kind: string, argument: string, call: Behaviour<Node<string>>];
type Changes = (track: Track) => Parameters<typeof withLead>[1];

function converter(
  kind: string,
  changes: Changes,
  build: (site: Site<Node<string>>) => Item[],
  argument = "",
): Converter {
  const tracks = ({ input }: { input: Clip }) => withLead(input, changes(leadOf(input).track));
  return [kind, argument, { tracks, build }];
}

/** Data of which nothing is known is taken for video. Sound is refused, with `refusal`. */
function asVideo(refusal?: string): Converter {
  return converter("asVideo", () => ({ kind: "video" }), ({ refuse }) => {
    if (refusal) refuse(refusal);
    return [];
  }, refusal);
}

/** To a call that takes only sound, such data is sound. */
const AS_SOUND = converter("asSound", () => ({ kind: "audio" }), () => []);

function decoder(kind: "video" | "audio", warning?: string): Converter {
  const raw = { codec: undefined, mediaType: undefined, interlaced: true, anamorphic: true };
  return converter(
    "decode",
    ({ live }) => ({ ...raw, ...live && { resizes: true } }),
    ({ host, warn }) => {
      if (warning) warn(warning);
      const download = kind === "video" ? afterVideoDecoder({ host, warn }) : [];
      return [element("decodebin"), ...download, element(`${kind}convert`)];
    },
    warning,
  );
}

/** Gives the frames that the source would have, on a branch beside one that copies its video. */
export const STORED_DECODER = converter(
  "decodeStored",
  ({ stored }) => ({
    codec: undefined,
    mediaType: undefined,
    stored: undefined,
    upright: Boolean(stored?.turn),
  }),
  ({ input, host, warn }) => {
    const { live, stored } = input.video!;
    return [
      element("mediadecodebin"),
      ...afterVideoDecoder({ host, warn }),
      ...live ? [] : [element("frametimes")],
      element("plainvideo", { "tone-map": stored!.toneMap, flatten: true }),
      ...stored!.turn
        ? [element("videoconvert"), element("videoflip", { "video-direction": "auto" })]
        : [],
      element("videoconvert"),
      element("videoscale"),
    ];
  },
);

const DEINTERLACER = converter(
  "deinterlace",
  () => ({ interlaced: false }),
  // It passes progressive video untouched, and keeps the rate of the rest.
  () => [element("videoconvert"), element("deinterlace", { fields: "top" })],
);

const SQUARER = converter(
  "squarePixels",
  (track) => ({ anamorphic: false, width: undefined, guess: guessOf(track) }),
  ({ input }) => [
    element("videoscale", { method: "bilinear2" }),
    filter({ height: input.video!.height, pixelAspectRatio: 1 }),
  ],
);

/** Brings every part to the format of the first, on one line of time. No frame is added or lost. */
const STEADIER = converter(
  "steady",
  () => ({ spliced: false, resizes: false }),
  ({ input, host, warn }) => {
    const oneSegment = element("identity", { "single-segment": true });
    if (host.version && !has(host, "steadycaps")) {
      warn("Without gstpipe's plugin, joined parts must all have one size, rate and format.");
      return [oneSegment];
    }
    return [
      oneSegment,
      ...input.video
        ? [element("videoconvert"), element("videoscale", { method: "bilinear2" })]
        : [element("audioconvert"), element("audioresample")],
      element("steadycaps"),
    ];
  },
);

/** Fits every frame into the size of the first. */
const SIZE_KEEPER = converter("keepSize", () => ({ resizes: false }), ({ input, host }) => {
  const { width, height } = input.video!;
  const scaling = [element("videoconvert"), element("videoscale", { method: "bilinear2" })];
  if (has(host, "steadycaps")) return [...scaling, element("steadycaps")];
  return width && height ? [...scaling, filter({ width, height })] : [];
});

/** The codecs in which a track of this kind is taken as it is; `undefined` if it is not taken. */
function copied(kind: "video" | "audio", intake: Intake): readonly string[] | undefined {
  const form = intake[kind];
  return form === "raw" ? [] : form && ("copies" in form ? form.copies : form);
}

/** What stands between `clip` and the call of this name, in order. */
export function convertersFor(clip: Clip, intake: Intake, name: string): Converter[] {
  const { kind, track } = leadOf(clip);
  if (intake.sound) {
    if (kind === "video" || kind === "data" && clip.audio) return [];
    const isCopied = !track.codec || intake.sound.some((codec) => codec === track.codec);
    return [
      ...kind === "data" ? [AS_SOUND] : [],
      ...isCopied ? [] : [decoder("audio")],
      ...track.spliced && (!track.codec || !isCopied) ? [STEADIER] : [],
    ];
  }
  if (!intake.video && !intake.audio) {
    return intake.steady && track.spliced && !track.codec && kind !== "data" ? [STEADIER] : [];
  }
  const taken = kind === "audio" && intake.audio ? kind : "video";
  const refusal = `"${name}" takes video here, and the chain carries only sound. Give it a ` +
    "picture, as in src.image(…).audio(…), or write a file of sound, such as .mp3 or .wav.";
  const converters = kind === taken ? [] : [asVideo(kind === "audio" ? refusal : undefined)];
  const codecs = copied(taken, intake)!;
  if (track.codec && codecs.includes(track.codec)) return converters;
  if (track.codec) {
    const warning = `The sink does not take the chain's ${track.codec} as it is, so that is ` +
      `decoded and encoded again. It copies ${codecs.join(", ")}.`;
    const isChosen = track.codec !== "other" && codecs.length > 0;
    converters.push(decoder(taken, isChosen ? warning : undefined));
  }
  const isVideo = taken === "video";
  // Fields comb when they are scaled.
  const scales = intake.progressive || track.spliced;
  if (isVideo && scales && (track.interlaced || track.codec)) converters.push(DEINTERLACER);
  // A resize is better done from each frame's own size, so only encoders and drawings ask for one.
  const needsOneSize = typeof intake.video === "object" || intake.squarePixels;
  if (track.spliced) converters.push(STEADIER);
  else if (isVideo && track.resizes && needsOneSize) converters.push(SIZE_KEEPER);
  if (intake.squarePixels && (track.anamorphic || track.codec)) converters.push(SQUARER);
  return converters;
}
