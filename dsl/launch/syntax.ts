/**
 * Everything that gst-launch syntax can say, as data. The compiler lowers a graph to this form and
 * the printer turns it into text; the parser goes the other way.
 * @module
 */

/**
 * A property's value. A string is the text that the element ends up with (for an enum, caps or a
 * fraction, their written form), never launch syntax. `null` is GStreamer's `NULL` string.
 */
export type Scalar = string | number | boolean | null;

/** Properties under GStreamer's own names, in the order in which they are set. */
export type Settings = Readonly<Record<string, Scalar>>;

/** The key in an element's {@link Settings} that names a preset to load. */
export const PRESET = "@preset";

/** One thing in a chain. */
export type Item =
  /** `factory name=value child::name=value` */
  | { readonly kind: "element"; readonly factory: string; readonly properties: Settings }
  /** `video/x-raw,width=640`: caps as `gst_caps_from_string` reads them. */
  | { readonly kind: "caps"; readonly caps: string }
  /**
   * `mux.`, `mux.video_0` or `demux.a,b`, at either end of a line. With no `name`, `.pad`: straight
   * after an element or a bin it is that one's source pad, and elsewhere the next one's sink pad. So
   * `a ! .sink b` holds two, the first with no pads.
   */
  | { readonly kind: "ref"; readonly name?: string; readonly pads: readonly string[] }
  /** `( name=value chains )` or `type.( … )` */
  | {
    readonly kind: "bin";
    readonly type: string;
    readonly properties: Settings;
    readonly chains: readonly Line[];
  }
  /** `file:///a.mp4`: whichever source or sink handles the URI. */
  | { readonly kind: "handler"; readonly uri: string }
  /** The items on either side are joined by `:`, which links every pad, in place of `!`. */
  | { readonly kind: "linkAll" };

/** Items linked in order. A whole description is a list of these. */
export type Line = readonly Item[];
