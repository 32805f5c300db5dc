/**
 * What the compiler hands to the runtime, and what it may ask of the machine. Types only.
 * @module
 */
import type { FrameInput } from "../ffi/data/appsrc.ts";
import type { StreamInfo } from "../ffi/objects/discover.ts";
import type { SoundLayout } from "./containers/sound_layout.ts";
import type { Problem } from "./diagnostics/errors.ts";

export type { Problem };

/**
 * What `src.frames` reads: byte arrays, or frames with their own layout and times.
 * @ignore
 */
export type FrameSupply = Iterable<FrameInput> | AsyncIterable<FrameInput>;

/** One way of doing a job, such as encoding H.264. */
export interface Candidate {
  /** The elements that it needs, the main one first. */
  readonly factories: readonly string[];
  /** A short pipeline that must run to its end, for hardware that may be listed but absent. */
  readonly trial?: string;
}

/** What a video stream is like, as it is stored. */
export interface VideoFacts {
  readonly width: number;
  readonly height: number;
  readonly caps: string;
  /** Such as `30000/1001`; `0/1` when it varies or is unknown. */
  readonly framerate: string;
  /** How to turn it for display, such as `rotate-90`. */
  readonly orientation?: string;
  /** The stock decoder gives no tag that says so. */
  readonly isUntagged?: boolean;
  readonly interlaced: boolean;
  /** Its pixels are not square. */
  readonly anamorphic: boolean;
  /** Its container says so, whatever `caps` say. */
  readonly fullRange: boolean;
  /** It is VP8 or VP9 that has the alpha which it declares. */
  readonly codedAlpha?: boolean;
}

/** What sound is likely to be once it is decoded. */
export interface Samples {
  readonly rate: number;
  readonly channels: number;
  /** It is stored without loss, with more than 16 bits. */
  readonly isDeep?: boolean;
}

/** What a media file or stream holds. */
export interface MediaFacts {
  /** Its path, where it is a regular file of this machine. */
  readonly path?: string;
  /** The caps of its container, if it has one. */
  readonly container?: string;
  readonly video?: VideoFacts;
  /** All its streams, where GStreamer could list them. */
  readonly streams?: readonly StreamInfo[];
  /** How many video streams it has, of which `video` is the first. */
  readonly videoTracks?: number;
  /** The caps of its first audio stream. */
  readonly audio?: string;
  /** Its audio streams in order, each with its caps, and its language code if it names one. */
  readonly audioTracks?: readonly { readonly caps: string; readonly language?: string }[];
  /** It is an MP4 whose edit list joins several pieces of a track. */
  readonly isSpliced?: boolean;
  /** The best of the samples of those streams. */
  readonly samples?: Samples;
  /** It is an MP4 of which the stock demuxer loses a track, or a track's end. */
  readonly losesTrack?: boolean;
  /** Its audio is known to be one stream in one format, whose packets another file can hold. */
  readonly audioCanBeCopied?: boolean;
  /** For sound in a format whose files can be joined end to end. */
  readonly soundLayout?: SoundLayout;
  /** Its sound is MP3 or AAC, in a form from which the silence that its encoder added is not cut. */
  readonly keepsSilence?: boolean;
  /** It is sound that only libsndfile reads. */
  readonly needsSndfile?: boolean;
  /** In milliseconds; perhaps an estimate. */
  readonly duration?: number;
  readonly live: boolean;
  /** It is a broadcast over HTTP: Motion JPEG, or a playlist with no end. */
  readonly isEndless?: boolean;
  /** Its server says that it is a station, as Icecast and Shoutcast do. */
  readonly isStation?: boolean;
  /** Why it could not be read. */
  readonly failure?: string;
  /** It is an address that may work later. `failure` then names no cure, which is the caller's to say. */
  readonly isUnopened?: boolean;
}

/** What an element's pad templates say of it. */
export interface PadFacts {
  /**
   * The media types that it can give; none if it has no output. Where its pads allow anything, it
   * gives the `same` as it is given, `raw` data or `coded` data.
   */
  readonly gives: readonly string[] | "same" | "raw" | "coded";
  /** It takes both video and sound, to put them together. */
  readonly muxesSound?: true;
}

/** The size of a frame, in pixels. */
export interface Size {
  readonly width: number;
  readonly height: number;
}

/** What the header of a picture says: its size when upright, or why it is no picture. */
export type PictureFacts = Size | { readonly failure: string };

/** A local file or a URI. One that is `mended` is read by `mediadecodebin`, where there is one. */
export type Location = ({ readonly path: string } | { readonly uri: string }) & {
  readonly mended?: boolean;
  /** These two are as `mediaurisrc` takes them. */
  readonly tls?: string;
  readonly latency?: number;
};

/**
 * How a file is written. `replace`: under a temporary name, renamed on success. `record`: in
 * place, under a name that nothing has yet. `series`: numbered files, which are all renamed on
 * success. `ongoing`: whole files, which the element itself puts in place as the run goes on.
 * `segments`: recordings, which the element names after the path, and tells of.
 */
export type WriteMode = "replace" | "record" | "series" | "ongoing" | "segments";

/** The machine, as the compiler sees it. */
export interface Host {
  /** GStreamer's, such as `1.22.0`, if that is known. */
  readonly version?: string;
  /** The first candidate that works, or `undefined` if none does or that is not known. */
  choose<C extends Candidate>(candidates: readonly C[]): C | undefined;
  /** What is in the media, or `undefined` if that is not known. */
  media(location: Location): MediaFacts | undefined;
  /** What an element's pads say, or `undefined` if it is not installed or that is not known. */
  pads(factory: string): PadFacts | undefined;
  /** Whether this is a run in which `tally` elements can count what passes. */
  counts(): boolean;
  /** Whether this is a run that can be asked for its status, with `lastframe` to tell it. */
  watches?(): boolean;
  /** It is a run in which `identity` elements can count buffers and bytes, failing that. */
  readonly countsBuffers?: boolean;
  /** What is in a picture, or `undefined` if it cannot be opened or that is not known. */
  picture(path: string, maxPixels?: number): PictureFacts | undefined;
  /** Why a file of subtitles has no cue to show, if that is known. */
  subtitlesFault?(path: string): string | undefined;
  /** The names of a folder's pictures in order, or why it has none; `undefined` if not known. */
  folder?(path: string): readonly string[] | { readonly failure: string } | undefined;
  /** A path that gives this picture for as long as the run lasts, or why there is none. */
  fetched?(source: string | Blob): string | { readonly failure: string } | undefined;
  /** The sizes that an element's pads take, or `undefined` if they name none or that is not known. */
  sizes(factory: string): { readonly least: Size; readonly most: Size } | undefined;
  /** The path to write to for the sake of `path`. */
  output(path: string, mode: WriteMode): string;
  /** A path on the same disk as the output `path`, for an element's own temporary file. */
  scratch(path: string): string | undefined;
}

/**
 * What pads cannot tell of an element. `copies`: it gives each buffer to every output in turn.
 * `queues`: it hands data to another thread. `prompt`: it passes each buffer on at once. `filters`:
 * it only narrows caps. `live` and `stored`: it is a source that the clock paces, or never does.
 * `restarts`: it runs the launch descriptions in its `feed` and its `backups`, again and again.
 */
export type Trait = "copies" | "queues" | "prompt" | "filters" | "live" | "stored" | "restarts";

/** An element, a caps filter or a bin of the launch string. */
export interface PlannedElement {
  /** Its factory, or the URI that it is made from. */
  readonly make: { readonly factory: string } | {
    readonly uri: string;
    readonly as: "src" | "sink";
  };
  readonly properties: Readonly<Record<string, string | number | boolean | null>>;
  /** The index of the bin that holds it. */
  readonly parent?: number;
  /** The part of a sequence that it is in, which exists only while it plays. Its elements share the value. */
  readonly part?: { readonly launch: string };
  readonly traits?: readonly Trait[];
  readonly origin?: object;
}

/** One end of a link: an index into {@link Plan.elements}, and perhaps a pad. */
export interface PlannedPad {
  readonly element: number;
  readonly pad?: string;
}

/** A file that the pipeline reads or writes. */
export interface PlannedFile {
  readonly path: string;
  /** The factory of the element that opens it. */
  readonly element: string;
  readonly origin?: object;
}

/** A part of some media, in milliseconds from its start. */
export interface Part {
  readonly start: number;
  readonly end?: number;
}

/** A track that comes out of a file or goes into one, and is checked against it after the run. */
export interface PlannedTally {
  readonly side: "input" | "output";
  readonly path: string;
  readonly kind: "video" | "audio";
  /** The name of the `tally` or `identity` that counts it, if the host has one. */
  readonly element?: string;
  /** An input's length in milliseconds as GStreamer gives it, perhaps by an estimate. */
  readonly declared?: number;
  /** Only this much of an input is read. */
  readonly part?: Part;
}

/** A sink, with the `lastframe` that sees what it is given. */
export interface PlannedWatch {
  readonly element: string;
  /** The name of the sink's call. */
  readonly sink: string;
  readonly path?: string;
  readonly hasPicture: boolean;
  readonly origin: object;
}

/** What is wrong with the syntax of a launch description, if anything is. */
export type SyntaxFault = (description: string) => string | undefined;

/** A compiled pipeline. */
export interface Plan {
  readonly launch: string;
  readonly elements: readonly PlannedElement[];
  readonly links: readonly { readonly from: PlannedPad; readonly to: PlannedPad }[];
  readonly inputs: readonly PlannedFile[];
  readonly outputs: readonly (PlannedFile & { readonly mode: WriteMode })[];
  readonly tallies: readonly PlannedTally[];
  /** The files that plain elements write by themselves, which the run does not look after. */
  readonly plainOutputs: readonly PlannedFile[];
  /** What the compiler already knows to be wrong. */
  readonly problems: readonly Problem[];
  /** What does not stop it, but may not be what was meant. */
  readonly warnings: readonly Problem[];
  /** The elements that serve or send a live stream, each with the playlist that it writes, if any. */
  readonly liveSinks: readonly (Omit<PlannedFile, "path"> & {
    readonly path?: string;
    readonly name?: string;
    /** It calls a server, and tells of each connection that it makes or loses. */
    readonly connects?: boolean;
  })[];
  /** The names of the writers of live files, whose failure does not reach the sinks beside them. */
  readonly spared: readonly string[];
  readonly watches: readonly PlannedWatch[];
  /** The names of the elements that switch between a feed and a fallback. */
  readonly switches: readonly string[];
  /** The names of those that play an internet radio. */
  readonly radios: readonly string[];
  /** It has several sinks, of which one can hold up the others. */
  readonly hasBranches: boolean;
  /** An element looks for a screen by itself. */
  readonly picksScreen: boolean;
  /** The passwords, stream keys and tokens in it, which nothing may show. */
  readonly secrets: readonly string[];
  /** The length in milliseconds, if the graph gives it. */
  readonly duration?: number;
  /** Elements whose `text` property is markup, but stands for plain text. */
  readonly plainText: readonly string[];
  /** The `appsrc` elements, and the frames to put into each. */
  readonly supplies: readonly {
    readonly element: string;
    readonly frames: FrameSupply;
  }[];
  /** Why the launch string cannot run by itself, if it cannot. */
  readonly unprintable?: string;
  /** The `appsink` that `.frames()` reads. */
  readonly frameSink?: string;
  /** Judges a launch description that is the value of a property. */
  readonly syntaxFault?: SyntaxFault;
}

/** Compiles one pipeline for a machine. It is pure, and is called again as the host learns more. */
export type Compile = (host: Host) => Plan;
