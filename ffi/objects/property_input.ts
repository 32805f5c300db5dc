// Fills a GValue from a JavaScript value or from launch text, without GLib printing anything.
import { C } from "../core/abi.ts";
import { type Choice, typeOf, unref, withValue } from "../core/gtype.ts";
import { Handle, pointerOf } from "../core/handle.ts";
import { quietly } from "../core/init.ts";
import { cString, OutPointer, type Pointer, takeError } from "../core/memory.ts";
import { Caps, parseCaps } from "../data/caps.ts";
import { glib } from "../symbols/glib.ts";
import { gst } from "../symbols/gst.ts";
import { type PropertyInfo, valueTypeOf } from "./property_info.ts";

/** The outcome of filling a value. */
export type Verdict = "ok" | "invalid" | "out-of-range";

const INTEGER = /^[-+]?(?:0|[1-9]\d*)$/;

function choose(choices: readonly Choice[], input: unknown): number | undefined {
  const named = choices.find(({ nick, description }) => input === nick || input === description);
  if (named) return named.value;
  if (typeof input === "string" && /^(?:-?\d+|0x[\da-f]+)$/i.test(input)) return Number(input);
  return Number.isInteger(input) ? input as number : undefined;
}

function fillEnum(value: Pointer, choices: readonly Choice[], input: unknown): Verdict {
  const number = choose(choices, input);
  if (!choices.some((choice) => choice.value === number)) return "invalid";
  glib.g_value_set_enum(value, number!);
  return "ok";
}

function fillFlags(value: Pointer, choices: readonly Choice[], input: unknown): Verdict {
  // In launch text "+" sets the flag that follows it and "/" leaves it unset.
  const terms = typeof input === "string"
    ? input.split(/(?=[+/])/).filter(Boolean)
    : [input].flat();
  let bits = 0;
  for (const term of terms) {
    const flag = choose(choices, typeof term === "string" ? term.replace(/^[+/]/, "") : term);
    if (flag === undefined || flag !== flag >>> 0) return "invalid";
    if (!String(term).startsWith("/")) bits |= flag;
  }
  if (bits & ~choices.reduce((mask, choice) => mask | choice.value, 0)) return "invalid";
  glib.g_value_set_flags(value, bits >>> 0);
  return "ok";
}

function fillObject(value: Pointer, spec: Pointer, object: Pointer): Verdict {
  if (!glib.g_type_is_a(typeOf(object), valueTypeOf(spec))) return "invalid";
  glib.g_value_set_object(value, object);
  return "ok";
}

function fillElement(value: Pointer, spec: Pointer, text: string): Verdict {
  const error = new OutPointer();
  const flags = C.GST_PARSE_FLAG_FATAL_ERRORS | C.GST_PARSE_FLAG_NO_SINGLE_ELEMENT_BINS |
    C.GST_PARSE_FLAG_PLACE_IN_BIN;
  const element = gst.gst_parse_bin_from_description_full(cString(text), 1, null, flags, error);
  takeError(error);
  if (!element) return "invalid";
  const verdict = fillObject(value, spec, glib.g_object_ref_sink(element)!);
  unref(element);
  return verdict;
}

function fillCaps(value: Pointer, text: string): Verdict {
  const caps = parseCaps(text);
  if (!caps) return "invalid";
  glib.g_value_set_boxed(value, caps);
  gst.gst_mini_object_unref(caps);
  return "ok";
}

function transformed(value: Pointer, from: number, fill: (source: Pointer) => void): Verdict {
  return withValue(BigInt(from), (source) => {
    fill(source);
    return glib.g_value_transform(source, value) ? "ok" : "invalid";
  });
}

function outOfRange({ range }: PropertyInfo, number: number | bigint): boolean {
  return range !== undefined &&
    !(number >= (range.min as number) && number <= (range.max as number));
}

function fillNumber(value: Pointer, info: PropertyInfo, number: number | bigint): Verdict {
  const whole = typeof number === "bigint" || Number.isInteger(number);
  if (Number.isNaN(number) || (info.kind === "integer" && !whole)) return "invalid";
  if (outOfRange(info, number)) return "out-of-range";
  if (info.kind === "float") {
    return transformed(value, C.G_TYPE_DOUBLE, (to) => glib.g_value_set_double(to, Number(number)));
  }
  const bits = BigInt.asIntN(64, BigInt(number));
  return transformed(value, C.G_TYPE_INT64, (to) => glib.g_value_set_int64(to, bits));
}

/** Fills `value` as gst-launch would from `text`, once the launch syntax's own quoting is off. */
export function fillFromText(
  value: Pointer,
  spec: Pointer,
  info: PropertyInfo,
  text: string,
): Verdict {
  if (info.kind === "enum") return fillEnum(value, info.choices!, text);
  if (info.kind === "flags") return fillFlags(value, info.choices!, text);
  if (info.kind === "object" && info.type !== "GstEncodingProfile") {
    return quietly(() => fillElement(value, spec, text));
  }
  if (info.kind === "caps" && !text.startsWith('"')) return fillCaps(value, text);
  // GStreamer calls a number that overflows invalid, not out of range. It wraps a negative one for
  // an unsigned type round, and launch strings rely on that for colours and for "no limit".
  const wraps = text.startsWith("-") && info.type.startsWith("gu");
  if (info.kind === "integer" && INTEGER.test(text) && !wraps) {
    return fillNumber(value, info, BigInt(text));
  }
  const bytes = cString(text);
  const read = quietly(() =>
    (info.type === "GstValueArray" && gst.gst_value_deserialize_with_pspec?.(value, bytes, spec)) ||
    gst.gst_value_deserialize(value, bytes)
  );
  return read ? "ok" : "invalid";
}

function arrayText(input: unknown): string {
  if (Array.isArray(input)) return `<${input.map(arrayText).join(",")}>`;
  return typeof input === "string" ? `"${input.replace(/["\\]/g, "\\$&")}"` : String(input);
}

/** Fills `value` from a JavaScript value, which may be of any type. */
export function fillFromInput(
  value: Pointer,
  spec: Pointer,
  info: PropertyInfo,
  input: unknown,
): Verdict {
  const { kind } = info;
  if (input === null) {
    return ["string", "caps", "structure", "object"].includes(kind) ? "ok" : "invalid";
  }
  if (input instanceof Caps) return kind === "caps" ? fillCaps(value, String(input)) : "invalid";
  if (input instanceof Handle) {
    const isObject = kind === "object" && "properties" in input;
    return isObject ? fillObject(value, spec, pointerOf(input)) : "invalid";
  }
  if (kind === "enum") return fillEnum(value, info.choices!, input);
  if (kind === "flags") return fillFlags(value, info.choices!, input);
  if (Array.isArray(input)) {
    return kind === "array" ? fillFromText(value, spec, info, arrayText(input)) : "invalid";
  }
  if (typeof input === "object" || input === undefined) return "invalid";
  if (kind === "string") {
    if (String(input).includes("\0")) return "invalid";
    glib.g_value_set_string(value, cString(String(input)));
    return "ok";
  }
  if ((kind === "integer" || kind === "float") && typeof input !== "string") {
    const isNumber = typeof input === "number" || typeof input === "bigint";
    return isNumber ? fillNumber(value, info, input) : "invalid";
  }
  return fillFromText(value, spec, info, String(input));
}
