/**
 * Clips and tracks: what the compiler knows of the data at a point in a chain. What it is not sure
 * of is left out, and then the slow and general thing is done.
 * @module
 */
import type { Samples } from "../../runtime/plan.ts";
import { type Format, formatOf, type TrackKind } from "../codecs/formats.ts";
import type { Fit } from "../generated/options.ts";
import { type Fraction, parseRate } from "../values/time.ts";

/** The size and the rate of video. */
export interface Geometry {
  readonly width?: number;
  readonly height?: number;
  /** A track has it only where its frames are sure to come evenly. What a header says is a `guess`. */
  readonly rate?: Fraction;
}

/** One stream. With no `codec`, it is raw. */
export interface Track extends Omit<Format, "kind">, Geometry {
  /** Its packets have come through a parser, or need none. */
  readonly parsed?: boolean;
  /** It is as its source stores it, for a sink to copy. `turn` is an orientation, such as `rotate-90`. */
  readonly stored?: { readonly turn?: string; readonly toneMap?: boolean };
  /** It is paced by the clock. */
  readonly live?: boolean;
  /** In milliseconds: `Infinity` if it never ends by itself, 0 for one frame with no duration. */
  readonly length?: number;
  /** How many milliseconds of it are held back on the way, while its picture goes on. */
  readonly lag?: number;
  /** It is made of parts, each with its own format and its own start of time. */
  readonly spliced?: boolean;
  /** Its size or its format may change midway, as a recording of a call's does. */
  readonly resizes?: boolean;
  /** It has been turned as its orientation tag says, and still carries the tag. */
  readonly upright?: boolean;
  /** When its picture changes. Left out, it may do so with every frame. */
  readonly changes?: "rarely" | "in spells";
  /** It may hold fades between stills. Once it is coded: those are written, out of their order. */
  readonly fades?: boolean;
  /** Its likely size and rate, where those are not sure. */
  readonly guess?: Geometry;
  /** It is, or may be, interlaced. */
  readonly interlaced?: boolean;
  /** Its pixels are not square, or may not be. */
  readonly anamorphic?: boolean;
  /** How much wider than tall they are, where that is known. */
  readonly pixelAspect?: number;
  /** How its source, which has no size of its own, fills a frame of another shape. */
  readonly fit?: Fit;
  /** Its source draws it in whatever pixel format is asked for. */
  readonly drawnToOrder?: boolean;
  readonly samples?: Samples;
  /** Whether this sound is sure to last as long as its picture. */
  readonly fillsPicture?: boolean;
  /** Its source was told to leave its sound out. */
  readonly muted?: boolean;
  /** The file or address that sound comes from, and why it is believed to be there. */
  readonly source?: { readonly name: string; readonly basis: "asked" | "found" | "assumed" };
}

/** Video, sound or both. `data` stands in place of `video` for all else, and for the unknown. */
export interface Clip extends Readonly<Partial<Record<TrackKind, Track>>> {
  /** It comes from a muxer that could hold sound, and is given none. */
  readonly lacksSound?: boolean;
}

/** The track that a plain element would be linked to: the sound only where there is no other. */
export function leadOf(clip: Clip): { kind: TrackKind; track: Track } {
  const kind = (["video", "data", "audio"] as const).find((each) => clip[each]) ?? "data";
  return { kind, track: clip[kind] ?? {} };
}

/** The sound that travels beside the lead track. */
export function soundBeside(clip: Clip): Track | undefined {
  return leadOf(clip).kind === "audio" ? undefined : clip.audio;
}

/** The clip with these changes to its lead track, which may become one of another `kind`. */
export function withLead(clip: Clip, changes: Track & { readonly kind?: TrackKind }): Clip {
  const lead = leadOf(clip);
  const { kind = lead.kind, ...own } = changes;
  return { audio: soundBeside(clip), [kind]: { ...lead.track, ...own } };
}

/** The size and the rate, as far as they are known or can be guessed. */
export function guessOf({ width, height, rate, guess = {} }: Track): Geometry {
  return { width: width ?? guess.width, height: height ?? guess.height, rate: rate ?? guess.rate };
}

/** A field's value where caps of one structure fix it; `null` where they leave a choice. */
function field(caps: string, name: string): string | null | undefined {
  const pattern = new RegExp(`,\\s*${name}\\s*=\\s*(?:\\(\\w+\\))?\\s*([\\d/]+(?=\\s*(,|$)))?`);
  const match = pattern.exec(caps);
  if (!match) return undefined;
  return caps.includes(";") ? null : match[1] ?? null;
}

/** The frame rate that caps fix. */
export function rateIn(caps: string): Fraction | undefined {
  return parseRate(field(caps, "framerate") ?? "");
}

/** How much wider than tall the pixels of these caps are, perhaps once turned on their side. */
export function pixelAspectIn(caps = "", isTurned = false): number | undefined {
  const [wide, tall = 1] = field(caps, "pixel-aspect-ratio")?.split("/").map(Number) ?? [];
  return wide && tall && wide !== tall ? isTurned ? tall / wide : wide / tall : undefined;
}

/** The clip after its lead track has been held to these caps. */
export function withCaps(clip: Clip, caps: string): Clip {
  const { track } = leadOf(clip);
  const side = (name: "width" | "height") => {
    const value = field(caps, name);
    return value === undefined ? track[name] : Number(value) || undefined;
  };
  const [format, rate] = [formatOf(caps), rateIn(caps)];
  return withLead(clip, {
    // Caps that only name a media type may say less of the codec than is known.
    ...(format?.mediaType !== track.mediaType || format?.codec !== "other") && format,
    .../interlace-mode\s*=\s*(\(\w+\))?\s*(interleaved|mixed)/.test(caps) && { interlaced: true },
    width: side("width"),
    height: side("height"),
    rate: track.rate && (rate ?? track.rate),
    guess: { ...track.guess, ...rate && { rate } },
  });
}
