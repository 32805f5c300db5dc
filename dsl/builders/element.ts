/**
 * An element as a value, and the types that say where in a chain it fits.
 * @module
 */

/** What a chain carries. `"unknown"` fits everything, and is checked when the pipeline is. */
export type Carried = "video" | "audio" | "other" | "unknown";

/**
 * What one side of an element takes or gives. `"none"`: it has no pad there. `"any"`: it takes
 * anything, or gives what it took.
 */
export type Media = Carried | "any" | "none";

/**
 * One GStreamer element with its properties, made by `el` or `bin`. `Pad` lists the properties of
 * its input pads, where those are known.
 */
export interface Element<
  In extends Media = Media,
  Out extends Media = Media,
  Pad extends string = string,
> {
  /** The name of its factory. */
  readonly factory: string;
  /** For the type checker only: never set. */
  readonly media?: { readonly in: In; readonly out: Out; readonly pad?: Pad };
}

/**
 * What a chain that carries `M` carries after an element that gives `Out`.
 * @ignore
 */
export type After<M extends Carried, Out extends Media> = Out extends "any" ? M
  : Out extends Carried ? Out
  : "unknown";

/** Whether a side that takes `In` accepts a chain that carries `M`. */
export type Accepts<In extends Media, M extends Carried> = [In] extends ["none"] ? false
  : "unknown" extends M ? true
  : [Extract<In, M | "any" | "unknown">] extends [never] ? false
  : true;

/**
 * The elements `E` where they can follow `M` in turn; a sentence in place of one that cannot.
 * @ignore
 */
export type Linkable<M extends Carried, E extends readonly unknown[]> = E extends
  readonly [Element<infer In, infer Out>, ...infer Rest] ? readonly [
    [Out] extends ["none"] ? "A sink ends a chain: give it to .to(), not .pipe()"
      : [In] extends ["none"] ? "A source starts a chain: give it to src.from(), not .pipe()"
      : Accepts<In, M> extends true ? E[0]
      : `This element takes ${In}, but the chain carries ${M} here`,
    ...Linkable<After<M, Out>, Rest>,
  ]
  : E;

/**
 * What a chain that carries `M` carries after all of the elements `E`.
 * @ignore
 */
export type AfterAll<M extends Carried, E extends readonly unknown[]> = E extends readonly [] ? M
  : E extends readonly [Element<Media, infer Out>, ...infer Rest] ? AfterAll<After<M, Out>, Rest>
  : "unknown";
