/**
 * What the compiler hands to the runtime, and what it may ask of the machine. Types only.
 * @module
 */
import type { FrameInput } from "../ffi/data/appsrc.ts";
import type { FailureKind } from "./diagnostics/errors.ts";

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
  /** How to turn it for display, such as `rotate-90`. */
  readonly orientation?: string;
  readonly interlaced: boolean;
  /** Its pixels are not square. */
  readonly anamorphic: boolean;
  /** Its container says so, whatever `caps` say. */
  readonly fullRange: boolean;
}

/** What a media file or stream holds. */
export interface MediaFacts {
  readonly video?: VideoFacts;
  /** The caps of its first audio stream. */
  readonly audio?: string;
  /** In milliseconds; perhaps an estimate. */
  readonly duration?: number;
  readonly live: boolean;
  /** Why it could not be read. */
  readonly failure?: string;
}

/** A local file or a URI. */
export type Location = { readonly path: string } | { readonly uri: string };

/**
 * How a file is written. `replace`: under a temporary name, renamed on success. `record`: in
 * place, under a name that nothing has yet.
 */
export type WriteMode = "replace" | "record";

/** The machine, as the compiler sees it. */
export interface Host {
  /** GStreamer's, such as `1.22.0`, if that is known. */
  readonly version?: string;
  /** The first candidate that works, or `undefined` if none does or that is not known. */
  choose<C extends Candidate>(candidates: readonly C[]): C | undefined;
  /** What is in the media, or `undefined` if that is not known. */
  probe(location: Location): MediaFacts | undefined;
  /** The path to write to for the sake of `path`. */
  output(path: string, mode: WriteMode): string;
  /** A path on the same disk as the output `path`, for an element's own temporary file. */
  scratch(path: string): string | undefined;
}

/** Something that stops a pipeline from running. */
export interface Problem {
  /** The cause and, where there is one, the cure. */
  readonly message: string;
  /** `invalid` unless it says otherwise. */
  readonly kind?: FailureKind;
  /** GStreamer's own message, if it had one. */
  readonly gstMessage?: string;
  /** The element concerned. */
  readonly element?: string;
  /** The property or option concerned. */
  readonly key?: string;
  /** The part of the pipeline's description that it comes from; opaque. */
  readonly origin?: object;
}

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

/** What is wrong with the syntax of a launch description, if anything is. */
export type SyntaxFault = (description: string) => string | undefined;

/** A compiled pipeline. */
export interface Plan {
  readonly launch: string;
  readonly elements: readonly PlannedElement[];
  readonly links: readonly { readonly from: PlannedPad; readonly to: PlannedPad }[];
  readonly inputs: readonly PlannedFile[];
  readonly outputs: readonly (PlannedFile & { readonly mode: WriteMode })[];
  /** What the compiler already knows to be wrong. */
  readonly problems: readonly Problem[];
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
  /** The `appsink` that `.frames()` reads. */
  readonly frameSink?: string;
  /** Judges a launch description that is the value of a property. */
  readonly syntaxFault?: SyntaxFault;
}

/** Compiles one pipeline for a machine. It is pure, and is called again as the host learns more. */
export type Compile = (host: Host) => Plan;
