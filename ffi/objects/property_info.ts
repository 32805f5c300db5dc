// Describes a GParamSpec as plain data.
import { C, LAYOUT } from "../core/abi.ts";
import { type Choice, choicesOf, classOf, fundamentalOf, typeName, typeOf } from "../core/gtype.ts";
import { narrow, type Pointer, readString, view } from "../core/memory.ts";
import { readValue, shortestFloat, type Value } from "../data/value.ts";
import { glib } from "../symbols/glib.ts";

/** The sort of value that a property holds. */
export type PropertyKind =
  | "boolean"
  | "integer"
  | "float"
  | "string"
  | "enum"
  | "flags"
  | "fraction"
  | "caps"
  | "structure"
  | "array"
  | "object"
  | "other";

/** The least and greatest value allowed. The bounds of a fraction are text, such as `0/1`. */
export interface PropertyRange {
  /** The least value. */
  readonly min: number | bigint | string;
  /** The greatest value. */
  readonly max: number | bigint | string;
}

/** What an object says about one of its properties. */
export interface PropertyInfo {
  /** GStreamer's name for it, such as `num-buffers`. */
  readonly name: string;
  /** A sentence about it. */
  readonly blurb: string;
  /** The sort of value it holds. */
  readonly kind: PropertyKind;
  /** The C name of its type, such as `guint64`. */
  readonly type: string;
  /** The C name of the class that declares it, such as `GstBaseSrc`. */
  readonly owner: string;
  /** The declared default. */
  readonly default: Value;
  /** For numbers and fractions. */
  readonly range?: PropertyRange;
  /** For enums and flags. */
  readonly choices?: readonly Choice[];
  /** Whether it can be read. */
  readonly readable: boolean;
  /** Whether it can be written, if only at construction. */
  readonly writable: boolean;
  /** Whether it is fixed once the object exists. */
  readonly constructOnly: boolean;
  /** Whether it is deprecated. */
  readonly deprecated: boolean;
  /** Whether a control source can animate it. */
  readonly controllable: boolean;
  /** The highest state in which it may change. Most elements do not say. */
  readonly mutableIn?: "ready" | "paused" | "playing";
}

const KINDS_BY_NAME: Record<string, PropertyKind> = {
  GstFraction: "fraction",
  GstCaps: "caps",
  GstStructure: "structure",
  GstValueArray: "array",
  GValueArray: "array",
  GStrv: "array",
};

function kindOf(type: bigint): PropertyKind {
  const fundamental = fundamentalOf(type);
  switch (fundamental) {
    case C.G_TYPE_BOOLEAN:
      return "boolean";
    case C.G_TYPE_FLOAT:
    case C.G_TYPE_DOUBLE:
      return "float";
    case C.G_TYPE_STRING:
      return "string";
    case C.G_TYPE_ENUM:
      return "enum";
    case C.G_TYPE_FLAGS:
      return "flags";
    case C.G_TYPE_OBJECT:
      return "object";
  }
  if (fundamental >= C.G_TYPE_CHAR && fundamental <= C.G_TYPE_UINT64) return "integer";
  return KINDS_BY_NAME[typeName(type)] ?? "other";
}

function rangeOf(spec: Pointer): PropertyRange | undefined {
  const fields = view(spec);
  const bounds = (
    layout: { minimum: number; maximum: number },
    read: (offset: number) => number | bigint,
  ) => ({ min: read(layout.minimum), max: read(layout.maximum) });

  switch (typeName(typeOf(spec))) {
    case "GParamChar":
      return bounds(LAYOUT.GParamSpecChar, (at) => fields.getInt8(at));
    case "GParamUChar":
      return bounds(LAYOUT.GParamSpecUChar, (at) => fields.getUint8(at));
    case "GParamInt":
      return bounds(LAYOUT.GParamSpecInt, (at) => fields.getInt32(at));
    case "GParamUInt":
      return bounds(LAYOUT.GParamSpecUInt, (at) => fields.getUint32(at));
    case "GParamLong":
      return bounds(LAYOUT.GParamSpecLong, (at) => narrow(fields.getBigInt64(at)));
    case "GParamULong":
      return bounds(LAYOUT.GParamSpecULong, (at) => narrow(fields.getBigUint64(at)));
    case "GParamInt64":
      return bounds(LAYOUT.GParamSpecInt64, (at) => narrow(fields.getBigInt64(at)));
    case "GParamUInt64":
      return bounds(LAYOUT.GParamSpecUInt64, (at) => narrow(fields.getBigUint64(at)));
    case "GParamFloat":
      return bounds(LAYOUT.GParamSpecFloat, (at) => shortestFloat(fields.getFloat32(at)));
    case "GParamDouble":
      return bounds(LAYOUT.GParamSpecDouble, (at) => fields.getFloat64(at));
    case "GstParamFraction": {
      const { min_num, min_den, max_num, max_den } = LAYOUT.GstParamSpecFraction;
      return {
        min: `${fields.getInt32(min_num)}/${fields.getInt32(min_den)}`,
        max: `${fields.getInt32(max_num)}/${fields.getInt32(max_den)}`,
      };
    }
  }
}

function mutableIn(flags: number): PropertyInfo["mutableIn"] {
  if (flags & (C.GST_PARAM_MUTABLE_PLAYING | C.GST_PARAM_CONTROLLABLE)) return "playing";
  if (flags & C.GST_PARAM_MUTABLE_PAUSED) return "paused";
  if (flags & C.GST_PARAM_MUTABLE_READY) return "ready";
}

/** The GType of the values that a GParamSpec describes. */
export function valueTypeOf(spec: Pointer): bigint {
  return view(spec).getBigUint64(LAYOUT.GParamSpec.value_type);
}

/** Describes a GParamSpec. */
export function describeSpec(declared: Pointer): PropertyInfo {
  const spec = glib.g_param_spec_get_redirect_target(declared) ?? declared;
  const flags = view(spec).getUint32(LAYOUT.GParamSpec.flags);
  const type = valueTypeOf(spec);
  const kind = kindOf(type);
  return {
    name: readString(view(spec).getPointer(LAYOUT.GParamSpec.name))!,
    blurb: readString(glib.g_param_spec_get_blurb(spec)) ?? "",
    kind,
    type: typeName(type),
    owner: typeName(view(spec).getBigUint64(LAYOUT.GParamSpec.owner_type)),
    default: readValue(glib.g_param_spec_get_default_value(spec)!),
    range: rangeOf(spec),
    choices: kind === "enum" || kind === "flags" ? choicesOf(type) : undefined,
    readable: (flags & C.G_PARAM_READABLE) !== 0,
    writable: (flags & C.G_PARAM_WRITABLE) !== 0,
    constructOnly: (flags & C.G_PARAM_CONSTRUCT_ONLY) !== 0,
    deprecated: (flags & C.G_PARAM_DEPRECATED) !== 0,
    controllable: (flags & C.GST_PARAM_CONTROLLABLE) !== 0,
    mutableIn: mutableIn(flags),
  };
}

/** Describes every property of a GObject. */
export function describeAll(object: Pointer): PropertyInfo[] {
  const count = new Uint32Array(1);
  const specs = glib.g_object_class_list_properties(classOf(object), count);
  const all = Array.from({ length: count[0] }, (_, i) => view(specs!).getPointer(i * 8)!);
  glib.g_free(specs);
  return all.map(describeSpec);
}
