/**
 * What the compiler asks of a call, and what it tells it.
 * @module
 */
import type { Host, Plan, Size, WriteMode } from "../../runtime/plan.ts";
import type { Node } from "../calls/graph.ts";
import type { EncodedSound } from "../codecs/audio.ts";
import type { AudioCodec, TrackKind, VideoCodec } from "../codecs/formats.ts";
import type { FileOptions, ResizeOptions } from "../generated/options.ts";
import type { Item } from "../launch/syntax.ts";
import type { Fraction } from "../values/time.ts";
import type { Port } from "./ports.ts";
import type { Clip } from "./tracks.ts";

/** What all that follows a call wants of it. */
export interface Needs {
  /** A sink needs frames at the pace of the clock. */
  readonly live?: boolean;
  /** A sink shows frames at their time, though they may come faster. */
  readonly paced?: boolean;
  /** Its frames are shown at their time, but are made well before, as a live sequence's parts are. */
  readonly ahead?: boolean;
  /** The first frame rate that a step asks for. */
  readonly rate?: Fraction;
  /** Set where every path is static, so that one buffer may stand for many frames. */
  readonly heldFrames?: "encoded once" | "first only";
  /** Set where a sink takes the sound: the codecs in which all such sinks take it as it is. */
  readonly audio?: readonly AudioCodec[];
  /** Every path leads to such a sink, through nothing but queues and tees. */
  readonly straight?: boolean;
  /** A sink is told to copy the sound. */
  readonly copiesSound?: boolean;
  /** Set where a sink is told to copy the video, and nothing forbids it: the codecs that it holds. */
  readonly copiedVideo?: readonly string[];
  /** Some paths, or all, have use only for the sound. */
  readonly soundAlone?: "some" | "all";
  /** Every path gives the video other sound. */
  readonly soundReplaced?: boolean;
  /** A path ends in a format with no alpha, and nothing on it could use any. */
  readonly opaque?: boolean;
  /** Every path turns the video by its orientation tag. */
  readonly turned?: boolean;
  /** It is a fallback's feed: it may be down now, and is built anew at each connection. */
  readonly restarts?: boolean;
  /** It is a part of a sequence, which hears only the sound that is led to it. */
  readonly inSequence?: boolean;
}

/** The needs before a call whose work on a frame may depend on the time, or on other frames. */
export function everyFrame(after: Needs): Needs {
  return { ...after, heldFrames: undefined, rate: undefined, opaque: undefined };
}

/** The needs before a call that changes the sound, which must then not come as it is stored. */
export function withRawSound(after: Needs): Needs {
  return { ...after, audio: after.audio && [] };
}

/** How a sink wants its video coded. */
export interface VideoIntake extends FileOptions {
  readonly codec: VideoCodec;
  /** The codecs that it takes as they come. */
  readonly copies: readonly string[];
  /** It is told to copy the video. */
  readonly mustCopy?: boolean;
  /** It can hold written fades, whose frames come long after the picture that they lead to. */
  readonly holdsFades?: boolean;
  /** It sends to a server, which takes only so much in a second. */
  readonly capped?: boolean;
}

/** The forms in which a call takes tracks. Decoders, converters and encoders are put before it. */
export interface Intake {
  readonly video?: "raw" | VideoIntake;
  /** Codecs are in order of preference. Only a sink takes the sound that is beside video. */
  readonly audio?: "raw" | readonly [EncodedSound, ...AudioCodec[]];
  /** What it is told to do with the sound, if that is not left open. */
  readonly soundIs?: "copied" | "encoded";
  /** It takes only the sound, even beside video: raw, or in these codecs. No encoder is added. */
  readonly sound?: readonly AudioCodec[];
  readonly progressive?: boolean;
  readonly squarePixels?: boolean;
  /** One format from start to end. Taking `video` or `audio` implies it. */
  readonly steady?: boolean;
  readonly live?: boolean;
  readonly paced?: boolean;
  readonly firstFrameOnly?: boolean;
  /** One raw buffer may stand for many frames. */
  readonly takesHeld?: boolean;
  /** It has no use for alpha. Coded video implies it. */
  readonly opaque?: boolean;
}

/** A call, and the machine that it is compiled for. */
export interface Situation<N> {
  readonly node: N;
  readonly host: Host;
}

/** A call with what comes before and after it. */
export interface Setting<N> extends Situation<N> {
  readonly needs: Needs;
  /** The first of `inputs`, or an empty clip. */
  readonly input: Clip;
  readonly inputs: readonly Clip[];
  /** What reaches it with no link of the compiler's making: by a reference, or from inside a bin. */
  readonly peers: readonly Clip[];
}

/** The ports at which a call's tracks leave it. */
export interface Ports extends Readonly<Partial<Record<TrackKind, Port>>> {
  /** Further elements at which data ends. */
  readonly ends?: readonly Port[];
  /** Outputs that would hold the others up if nothing took them. */
  readonly mustFlow?: Port | readonly Port[];
  /** A decoder's own output, for an element that converts by itself. */
  readonly unconverted?: Port;
}

type Growing<T> = T extends readonly (infer Entry)[] ? Entry[] : T;
type Declared =
  | "inputs"
  | "outputs"
  | "problems"
  | "warnings"
  | "plainText"
  | "spared"
  | "supplies"
  | "tallies";

/** The parts of a plan that calls declare. */
export type Notes = { [Key in Declared]: Growing<Plan[Key]> } & {
  frameSink?: string;
  unprintable?: string;
};

/** A call while it makes its elements. */
export interface Site<N> extends Setting<N> {
  readonly output: Clip;
  /** The first of `fromEach`, or no ports. */
  readonly from: Ports;
  readonly fromEach: readonly Ports[];
  /** The pipeline has no sink but one. */
  readonly alone: boolean;
  readonly notes: Notes;
  /** An element name that nothing else in the pipeline has. */
  name(stem: string): string;
  /** Records why the pipeline cannot run. The launch string is still written. */
  refuse(message: string, key?: string, origin?: object): void;
  /** Records what users would not expect of the run. */
  warn(message: string): void;
  /** Records a file that `element` reads, and gives its path back. */
  reads(element: string, path: string, origin?: object): string;
  /** Records a file that `element` writes, and gives the path to write to. */
  writes(element: string, path: string, mode: WriteMode): string;
}

/** A call while the size of its frames is worked out. */
export interface Sizing<N> extends Situation<N> {
  /** The upright size of a picture for `element`, if known. A file that is none is refused. */
  picture(element: string, path: string, maxPixels?: number, origin?: object): Size | undefined;
  /** The size with the sides that are `wanted`, and its shape if only one is. Refuses a vast one. */
  scaled(size: Size | undefined, wanted: Partial<Size>): Size | undefined;
}

/** What a call does. */
export interface Behaviour<N = Node> {
  takes?(at: Situation<N>): Intake;
  /** What it needs of the input with this index, given what is needed of it. */
  needs?(after: Needs, at: Situation<N>, index: number): Needs;
  /** The clip that it gives. */
  tracks(at: Setting<N>): Clip;
  /** Its elements: those that the lead track passes through, or else the ports of its own wiring. */
  build(at: Site<N>): Item[] | Ports;
  /** The size of its frames, where the tracks leave that out. `before` is that of its input. */
  size?(at: Sizing<N>, before?: Size): Size | undefined;
  /** The node of a source that does this resize itself, if it can. */
  resized?(node: N, resize: ResizeOptions): N | undefined;
  /** It gives the same pictures whether a resize stands before it or after it. */
  readonly leavesPicture?: boolean;
  /** It can give video as a file or a camera has coded it. */
  readonly passesPackets?: boolean;
  /** It puts other sound in place of its input's. */
  readonly replacesSound?: boolean;
  /** It does nothing but change its input's sound. */
  readonly changesSound?: boolean;
  /** It gives on the sound of the input with this index, along with that of others. */
  joinsSound?(node: N, index: number): boolean;
  /** The node that this one is short for, if it is. That may hold this one as its first source. */
  expands?(node: N): Node | undefined;
  /** Completes "The sound of … is left out, since", where it gives on less sound than it gets. */
  readonly dropsSound?: string;
}
