// Moving strings, lists, errors and times between C and JavaScript. `read` borrows; `take` frees.
import { glib } from "../symbols/glib.ts";
import { C, LAYOUT } from "./abi.ts";

/** A pointer that is known not to be NULL. */
export type Pointer = Deno.PointerObject;

const encoder = new TextEncoder();
const decoder = new TextDecoder("utf-8", { ignoreBOM: true });

/** Encodes text for C, refusing text that C would cut short. */
export function cString(text: string): Uint8Array<ArrayBuffer> {
  if (text.includes("\0")) {
    throw new TypeError(`Cannot pass ${JSON.stringify(text)} to GStreamer: it holds a NUL`);
  }
  return encoder.encode(text + "\0");
}

/** Copies native bytes. */
export function readBytes(pointer: Deno.PointerValue, length: number): Uint8Array<ArrayBuffer> {
  const bytes = new Uint8Array(length);
  if (pointer && length > 0) Deno.UnsafePointerView.copyInto(pointer, bytes);
  return bytes;
}

/** Reads a C string. Bytes that are not UTF-8 become U+FFFD. */
export function readString(pointer: Deno.PointerValue): string | undefined {
  if (!pointer) return undefined;
  return decoder.decode(readBytes(pointer, Number(glib.strlen(pointer))));
}

/** Reads and frees a C string. */
export function takeString(pointer: Deno.PointerValue): string | undefined {
  const text = readString(pointer);
  glib.g_free(pointer);
  return text;
}

/** A reader for the struct at `pointer`. */
export function view(pointer: Pointer): Deno.UnsafePointerView {
  return new Deno.UnsafePointerView(pointer);
}

/** Reads a NULL-terminated array of C strings. */
export function readStrings(array: Deno.PointerValue): string[] {
  const strings: string[] = [];
  while (array) {
    const text = readString(view(array).getPointer(strings.length * 8));
    if (text === undefined) break;
    strings.push(text);
  }
  return strings;
}

/** The items of a GList. */
export function readList(list: Deno.PointerValue): Pointer[] {
  const items: Pointer[] = [];
  for (let node = list; node; node = view(node).getPointer(LAYOUT.GList.next)) {
    items.push(view(node).getPointer(LAYOUT.GList.data)!);
  }
  return items;
}

/** The items of a GList, which is freed. The caller owns whatever the items' references were. */
export function takeList(list: Deno.PointerValue): Pointer[] {
  const items = readList(list);
  glib.g_list_free(list);
  return items;
}

/** Room for a pointer that a C function writes. */
export class OutPointer extends BigUint64Array {
  constructor() {
    super(1);
  }

  get value(): Deno.PointerValue {
    return Deno.UnsafePointer.create(this[0]);
  }
}

/** The contents of a GError. */
export interface NativeError {
  domain: string;
  code: number;
  text: string;
}

/** Reads and frees the GError that a call left in `out`, if it left one. */
export function takeError(out: OutPointer): NativeError | undefined {
  const pointer = out.value;
  if (!pointer) return undefined;
  const fields = view(pointer);
  const error = {
    domain: readString(glib.g_quark_to_string(fields.getUint32(LAYOUT.GError.domain))) ?? "",
    code: fields.getInt32(LAYOUT.GError.code),
    text: readString(fields.getPointer(LAYOUT.GError.message)) ?? "",
  };
  glib.g_error_free(pointer);
  return error;
}

/** A 64-bit integer as a number where that is exact. */
export function narrow(value: bigint): number | bigint {
  const number = Number(value);
  return Number.isSafeInteger(number) ? number : value;
}

/** A GstClockTime in milliseconds. */
export function toMilliseconds(time: bigint): number | undefined {
  return time === C.GST_CLOCK_TIME_NONE ? undefined : Number(time) / 1e6;
}

/** Milliseconds as a GstClockTime. */
export function toClockTime(milliseconds: number | undefined): bigint {
  if (milliseconds === undefined) return C.GST_CLOCK_TIME_NONE;
  if (!(milliseconds >= 0 && milliseconds * 1e6 < 2 ** 63)) {
    throw new RangeError(`Cannot use ${milliseconds} as a time: give milliseconds, from 0`);
  }
  return BigInt(Math.round(milliseconds * 1e6));
}
