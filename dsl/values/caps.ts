/**
 * Writes caps given as fields in GStreamer's syntax.
 * @module
 */
import { quoteCapsString } from "../launch/print.ts";
import { propertyName } from "./names.ts";
import type { Caps, CapsFields, CapsValue } from "../generated/options.ts";
import { formatFraction, parseFraction, parseRate } from "./time.ts";

type Single = string | number | boolean;

function printSingle(field: string, value: Single): string {
  if (typeof value === "boolean") return String(value);
  const isRate = field.endsWith("framerate");
  if (isRate || field === "pixel-aspect-ratio" || /^\d+\/\d+$/.test(String(value))) {
    const fraction = (isRate ? parseRate : parseFraction)(value);
    if (fraction) return formatFraction(fraction);
  }
  return typeof value === "number" ? String(value) : quoteCapsString(value);
}

function printValue(field: string, value: CapsValue): string {
  if (typeof value !== "object") return printSingle(field, value);
  if (!("min" in value)) return `{${value.map((one) => printSingle(field, one)).join(",")}}`;
  const { min, max, step } = value;
  // GStreamer has no range of one value.
  if (min === max) return printSingle(field, min);
  return `[${printSingle(field, min)},${printSingle(field, max)}${step ? `,${step}` : ""}]`;
}

function printStructure({ mediaType, features, ...fields }: CapsFields, implied?: string): string {
  const isAudio = "rate" in fields || "channels" in fields;
  const head = (mediaType ?? implied ?? (isAudio ? "audio/x-raw" : "video/x-raw")) +
    (features?.length ? `(${features.join(",")})` : "");
  const printed = Object.entries(fields).flatMap(([key, value]) => {
    const field = key === "fps" ? "framerate" : propertyName(key);
    return value === undefined ? [] : [`${field}=${printValue(field, value)}`];
  });
  return [head, ...printed].join(",");
}

/** Caps as text. `implied` is the media type of a structure that names none. */
export function printCaps(caps: Caps, implied?: string): string {
  if (typeof caps === "string") return caps;
  return ([caps].flat() as CapsFields[]).map((fields) => printStructure(fields, implied)).join(";");
}
