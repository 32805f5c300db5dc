/**
 * What a call's one definition holds. Builders, pipeline files, the JSON Schema, the option types,
 * `doctor` and the compiler all work from these.
 * @module
 */
import * as z from "zod/mini";
import type { Behaviour, Intake, Situation } from "../compiler/model.ts";
import type { Nested, Node } from "./graph.ts";

/** Something that a call lets users do, for `doctor`. Calls may share a `name`. */
export interface Feature {
  readonly name: string;
  /** An argument with which to compile the call, to learn what elements it needs. */
  readonly example: unknown;
  /** Elements that others make as they run. Each entry is a list of alternatives, the usual first. */
  readonly hidden?: readonly (readonly string[])[];
  /** A shared library that is opened as it runs, and its Debian package. */
  readonly library?: readonly [file: string, debianPackage: string];
}

/** How a call is written. */
export interface Signature<Argument = unknown, Options = object> {
  /** With no `options`, an object here is the call's options. */
  readonly argument: z.ZodMiniType<Argument>;
  readonly options?: z.ZodMiniType<Options>;
  readonly defaultArgument?: Argument;
  /** The argument is a path, or else a list whose items have a path under this key. */
  readonly path?: true | string;
  /** Options that are paths where they have this form. */
  readonly pathOptions?: Readonly<Record<string, RegExp>>;
  /** The argument may also be a URL, or a list of paths and URLs. */
  readonly takesUrls?: true;
  /** What a builder keeps of an argument in a form that only scripts have. A `Blob` is not checked. */
  keeps?(argument: unknown): unknown;
  readonly nests?: keyof Nested;
  /** Its options are an element's properties, whatever they are called. */
  readonly hasProperties?: true;
  /** The property of its named element that changes its `argument`, or an option, while it runs. */
  readonly steers?: Readonly<Record<string, string>>;
  /** Its argument is code, which no pipeline file can hold. */
  readonly needsCode?: true;
  readonly features: readonly Feature[];
}

/** Any call. */
export interface Definition<Argument = unknown, Options = object>
  extends Signature<Argument, Options>, Behaviour<Node<Argument, Options>> {}

/** The part of a definition that says that its argument holds other nodes, and how. */
export function nesting<Form extends keyof Nested>(
  nests: Form,
): { nests: Form; argument: z.ZodMiniType<Nested[Form]> } {
  return { nests, argument: z.custom<Nested[Form]>() };
}

/** Defines a call that starts a chain. */
export function source<A, O = object>(definition: Definition<A, O>): Definition<A, O> {
  return definition;
}

/** Defines a call that a chain passes through, which must say what it needs of its input. */
export function step<A, O = object>(
  definition: Definition<A, O> & Required<Pick<Definition<A, O>, "needs">>,
): Definition<A, O> {
  return definition;
}

/** Defines a call that ends a chain. What it needs follows from what it takes. */
export function sink<A, O = object>(
  definition: Omit<Definition<A, O>, "tracks" | "needs"> & {
    takes(at: Situation<Node<A, O>>): Intake;
  },
): Definition<A, O> {
  return {
    ...definition,
    tracks: () => ({}),
    needs(_, at) {
      const { video, audio, sound, soundIs, ...intake } = definition.takes(at);
      const { live, paced, firstFrameOnly, takesHeld, opaque } = intake;
      const encodesOnce = takesHeld || typeof video === "object" && video.encodeOnce !== false;
      return {
        live,
        paced,
        opaque: opaque || typeof video === "object",
        audio: audio === "raw" || soundIs === "encoded" ? [] : audio ?? sound,
        copiesSound: soundIs === "copied",
        copiedVideo: typeof video === "object" && video.mustCopy ? video.copies : undefined,
        soundAlone: sound && "all",
        heldFrames: encodesOnce ? "encoded once" : firstFrameOnly ? "first only" : undefined,
      };
    },
  };
}
