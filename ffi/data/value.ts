// Reads GValues, structures and tag lists as plain data.
import { C, LAYOUT } from "../core/abi.ts";
import { choicesOf, fundamentalOf, isA, nameOf, typeName, typeOf } from "../core/gtype.ts";
import { narrow, type Pointer, readString, readStrings, takeString, view } from "../core/memory.ts";
import { glib } from "../symbols/glib.ts";
import { gst } from "../symbols/gst.ts";

/**
 * A GStreamer value as plain data. An integer is a `bigint` only beyond 2^53. An enum is its
 * nick and flags are a list of nicks. Buffers and samples are copies of their bytes. An object is
 * its name. Fractions, ranges, caps and the rest are text, as in a launch string.
 */
export type Value = null | boolean | number | bigint | string | Uint8Array | Value[] | Fields;

/** Named values. */
export interface Fields {
  /** The value with this name. */
  [name: string]: Value;
}

/** A GstStructure as plain data. */
export interface Structure {
  /** Such as `video/x-raw` or `level`. */
  name: string;
  /** Its values, under GStreamer's own field names. */
  fields: Fields;
}

/** The shortest decimal that is the same C float, so that 0.1 reads back as 0.1. */
export function shortestFloat(float: number): number {
  for (let digits = 1; digits < 9; digits++) {
    const short = Number(float.toPrecision(digits));
    if (Math.fround(short) === float) return short;
  }
  return float;
}

/** Copies the bytes of a GstBuffer. */
export function copyBuffer(buffer: Deno.PointerValue): Uint8Array<ArrayBuffer> {
  const size = buffer ? gst.gst_buffer_get_size(buffer) : 0n;
  const bytes = new Uint8Array(Number(size));
  if (size > 0n) gst.gst_buffer_extract(buffer, 0n, bytes, size);
  return bytes;
}

function readFlags(type: bigint, bits: number): Value[] {
  const names: Value[] = [];
  for (const { nick, value } of choicesOf(type)) {
    if (value === 0 || (bits & value) >>> 0 !== value) continue;
    names.push(nick);
    bits = (bits & ~value) >>> 0;
  }
  return bits === 0 ? names : [...names, bits];
}

function readEach(length: number, item: (index: number) => Deno.PointerValue): Value[] {
  return Array.from({ length }, (_, i) => readValue(item(i)!));
}

function readBoxed(type: string, value: Pointer): Value {
  const boxed = glib.g_value_get_boxed(value);
  if (!boxed) return null;
  switch (type) {
    case "GstStructure":
      return { ...readStructure(boxed) };
    case "GstTagList":
      return readTags(boxed);
    case "GstCaps":
      return takeString(gst.gst_caps_to_string(boxed))!;
    case "GstBuffer":
      return copyBuffer(boxed);
    case "GstSample":
      return copyBuffer(gst.gst_sample_get_buffer(boxed));
    case "GStrv":
      return readStrings(boxed);
    case "GError":
      return readString(view(boxed).getPointer(LAYOUT.GError.message)) ?? null;
    case "GValueArray": {
      const items = view(boxed).getPointer(LAYOUT.GValueArray.values)!;
      const length = view(boxed).getUint32(LAYOUT.GValueArray.n_values);
      return readEach(length, (i) => Deno.UnsafePointer.offset(items, i * LAYOUT.GValue.sizeof));
    }
    default:
      return serialize(value);
  }
}

function serialize(value: Pointer): string | null {
  return takeString(gst.gst_value_serialize(value)) ?? null;
}

/** Reads a GValue. */
export function readValue(value: Pointer): Value {
  const type = view(value).getBigUint64(LAYOUT.GValue.g_type);
  switch (fundamentalOf(type)) {
    case C.G_TYPE_BOOLEAN:
      return glib.g_value_get_boolean(value) !== 0;
    case C.G_TYPE_CHAR:
      return glib.g_value_get_schar(value);
    case C.G_TYPE_UCHAR:
      return glib.g_value_get_uchar(value);
    case C.G_TYPE_INT:
      return glib.g_value_get_int(value);
    case C.G_TYPE_UINT:
      return glib.g_value_get_uint(value);
    case C.G_TYPE_LONG:
      return narrow(glib.g_value_get_long(value));
    case C.G_TYPE_ULONG:
      return narrow(glib.g_value_get_ulong(value));
    case C.G_TYPE_INT64:
      return narrow(glib.g_value_get_int64(value));
    case C.G_TYPE_UINT64:
      return narrow(glib.g_value_get_uint64(value));
    case C.G_TYPE_FLOAT:
      return shortestFloat(glib.g_value_get_float(value));
    case C.G_TYPE_DOUBLE:
      return glib.g_value_get_double(value);
    case C.G_TYPE_STRING:
      return readString(glib.g_value_get_string(value)) ?? null;
    case C.G_TYPE_ENUM: {
      const number = glib.g_value_get_enum(value);
      return choicesOf(type).find((choice) => choice.value === number)?.nick ?? number;
    }
    case C.G_TYPE_FLAGS:
      return readFlags(type, glib.g_value_get_flags(value));
    case C.G_TYPE_OBJECT: {
      const object = glib.g_value_get_object(value);
      return object && (isA(object, "GstObject") ? nameOf(object) : typeName(typeOf(object)));
    }
    case C.G_TYPE_INTERFACE:
    case C.G_TYPE_POINTER:
      return null;
    case C.G_TYPE_BOXED:
      return readBoxed(typeName(type), value);
  }
  switch (typeName(type)) {
    case "GstValueArray":
      return readEach(
        gst.gst_value_array_get_size(value),
        (i) => gst.gst_value_array_get_value(value, i),
      );
    case "GstValueList":
      return readEach(
        gst.gst_value_list_get_size(value),
        (i) => gst.gst_value_list_get_value(value, i),
      );
    default:
      return serialize(value);
  }
}

/** Reads a GstStructure. */
export function readStructure(structure: Pointer): Structure {
  const fields = Array.from({ length: gst.gst_structure_n_fields(structure) }, (_, i) => {
    const name = gst.gst_structure_nth_field_name(structure, i);
    return [readString(name), readValue(gst.gst_structure_get_value(structure, name)!)];
  });
  return {
    name: readString(gst.gst_structure_get_name(structure))!,
    fields: Object.fromEntries(fields),
  };
}

/** Reads a GstTagList. A tag that has several values becomes a list. */
export function readTags(tags: Deno.PointerValue): Fields {
  const length = tags ? gst.gst_tag_list_n_tags(tags) : 0;
  return Object.fromEntries(Array.from({ length }, (_, i) => {
    const name = gst.gst_tag_list_nth_tag_name(tags, i);
    const values = readEach(
      gst.gst_tag_list_get_tag_size(tags, name),
      (index) => gst.gst_tag_list_get_value_index(tags, name, index),
    );
    return [readString(name), values.length === 1 ? values[0] : values];
  }));
}
