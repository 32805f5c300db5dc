import { ParseError } from "../core/errors.ts";
import { pointerOf } from "../core/handle.ts";
import { quietly } from "../core/init.ts";
import { cString, type Pointer, takeString } from "../core/memory.ts";
import { gst } from "../symbols/gst.ts";
import { adoptMini, MiniObject } from "./mini_object.ts";
import { readStructure, type Structure } from "./value.ts";

// GStreamer accepts a range that does not rise, with an assertion failure, and stores nonsense.
function hasBadRange(text: string): boolean {
  const unquoted = text.replace(/"(?:\\.|[^"\\])*"/gs, "");
  return [...unquoted.matchAll(/\[([^\]]*)\]/g)].some(([, range]) => {
    const [min, max, step] = range.replace(/\(\w+\)/g, "").split(",").map((bound) => {
      const [numerator, denominator = 1] = bound.split("/");
      return Number(numerator) / Number(denominator);
    });
    return min >= max || step <= 0 || min % step > 0 || max % step > 0;
  });
}

/** Parses caps text in silence. The caller owns the result, which is NULL for bad text. */
export function parseCaps(text: string): Deno.PointerValue {
  if (hasBadRange(text)) return null;
  const bytes = cString(text);
  return quietly(() => gst.gst_caps_from_string(bytes));
}

/** The text of borrowed caps. */
export function capsText(caps: Pointer): string {
  return takeString(gst.gst_caps_to_string(caps))!;
}

/** The text of caps, whose reference is dropped. */
export function takeCapsText(caps: Deno.PointerValue): string | undefined {
  if (!caps) return undefined;
  const text = capsText(caps);
  gst.gst_mini_object_unref(caps);
  return text;
}

/** A set of media formats. */
export class Caps extends MiniObject {
  /**
   * Reads text such as `video/x-raw,width=[16,1920]`, or throws a `ParseError`.
   *
   * ```ts
   * import { Caps } from "gstpipe/gst";
   *
   * using caps = Caps.parse("video/x-raw,width=[16,1920]");
   * ```
   */
  static parse(text: string): Caps {
    const caps = parseCaps(text);
    if (caps) return adoptMini(Caps, caps);
    throw new ParseError(
      "syntax",
      `Cannot read ${JSON.stringify(text)} as caps. They look like ` +
        "video/x-raw,format={I420,NV12},width=[16,1920], and a range must rise",
    );
  }

  /** Whether they allow every format. */
  get isAny(): boolean {
    return gst.gst_caps_is_any(pointerOf(this)) !== 0;
  }

  /** Whether they allow no format. */
  get isEmpty(): boolean {
    return gst.gst_caps_is_empty(pointerOf(this)) !== 0;
  }

  /** Whether they allow exactly one format. */
  get isFixed(): boolean {
    return gst.gst_caps_is_fixed(pointerOf(this)) !== 0;
  }

  /**
   * The alternatives, each with its features, such as `memory:NVMM`.
   *
   * ```ts
   * import { Caps } from "gstpipe/gst";
   *
   * using caps = Caps.parse("video/x-raw,width=[16,1920]");
   * console.log(caps.structures()[0].name); // video/x-raw
   * ```
   */
  structures(): (Structure & { features: string[] })[] {
    const caps = pointerOf(this);
    return Array.from({ length: gst.gst_caps_get_size(caps) }, (_, i) => ({
      ...readStructure(gst.gst_caps_get_structure(caps, i)!),
      features: takeString(gst.gst_caps_features_to_string(gst.gst_caps_get_features(caps, i)))!
        .split(", "),
    }));
  }

  /**
   * Whether some format is in both.
   *
   * ```ts
   * import { Caps } from "gstpipe/gst";
   *
   * using caps = Caps.parse("video/x-raw,width=[16,1920]");
   * console.log(caps.canIntersect("video/x-raw,width=640")); // true
   * ```
   */
  canIntersect(other: Caps | string): boolean {
    return withCaps(other, (caps) => gst.gst_caps_can_intersect(pointerOf(this), caps) !== 0);
  }

  /**
   * The formats that are in both.
   *
   * ```ts
   * import { Caps } from "gstpipe/gst";
   *
   * using caps = Caps.parse("video/x-raw,width=[16,1920]");
   * using both = caps.intersect("video/x-raw,width=[640,4096]");
   * ```
   */
  intersect(other: Caps | string): Caps {
    return withCaps(
      other,
      (caps) => adoptMini(Caps, gst.gst_caps_intersect(pointerOf(this), caps)!),
    );
  }

  /**
   * Whether every format of these is in `other`.
   *
   * ```ts
   * import { Caps } from "gstpipe/gst";
   *
   * using caps = Caps.parse("video/x-raw,width=[16,1920]");
   * console.log(caps.isSubsetOf("video/x-raw")); // true
   * ```
   */
  isSubsetOf(other: Caps | string): boolean {
    return withCaps(other, (caps) => gst.gst_caps_is_subset(pointerOf(this), caps) !== 0);
  }

  /**
   * Whether both allow the same formats.
   *
   * ```ts
   * import { Caps } from "gstpipe/gst";
   *
   * using caps = Caps.parse("video/x-raw,width=[16,1920]");
   * console.log(caps.equals("video/x-raw")); // false
   * ```
   */
  equals(other: Caps | string): boolean {
    return withCaps(other, (caps) => gst.gst_caps_is_equal(pointerOf(this), caps) !== 0);
  }

  /**
   * Sets a field in every alternative, from text such as `640`, `30/1` or `{I420,NV12}`.
   *
   * ```ts
   * import { Caps } from "gstpipe/gst";
   *
   * using caps = Caps.parse("video/x-raw,width=[16,1920]");
   * caps.setField("framerate", "30/1");
   * ```
   */
  setField(name: string, value: string | number | boolean): void {
    withCaps(`field,value=${value}`, (parsed) => {
      const structure = gst.gst_caps_get_structure(parsed, 0);
      const field = gst.gst_structure_nth_field_name(structure, 0);
      this.makeWritable();
      const native = gst.gst_structure_get_value(structure, field);
      gst.gst_caps_set_value(pointerOf(this), cString(name), native);
    });
  }

  /**
   * GStreamer's text for them.
   *
   * ```ts
   * import { Caps } from "gstpipe/gst";
   *
   * using caps = Caps.parse("video/x-raw,width=[16,1920]");
   * console.log(String(caps));
   * ```
   */
  override toString(): string {
    return capsText(pointerOf(this));
  }
}

/** Lends `use` the native form of caps or of their text. */
export function withCaps<T>(caps: Caps | string, use: (caps: Pointer) => T): T {
  if (typeof caps !== "string") return use(pointerOf(caps, Caps));
  using parsed = Caps.parse(caps);
  return use(pointerOf(parsed));
}
