import { LAYOUT } from "../core/abi.ts";
import { pointerOf } from "../core/handle.ts";
import { type Pointer, toClockTime, toMilliseconds, view } from "../core/memory.ts";
import { gst } from "../symbols/gst.ts";
import { adoptMini, MiniObject } from "./mini_object.ts";
import { copyBuffer } from "./value.ts";

/** When a buffer is shown and for how long, in milliseconds. */
export interface Timing {
  /** When it is shown. */
  timestamp?: number;
  /** How long it lasts. */
  duration?: number;
}

function writeTime(buffer: Pointer, field: keyof typeof LAYOUT.GstBuffer, time: bigint): void {
  const memory = Deno.UnsafePointerView.getArrayBuffer(buffer, 8, LAYOUT.GstBuffer[field]);
  new BigUint64Array(memory)[0] = time;
}

/** Makes a GstBuffer that holds a copy of `bytes`. The caller owns it. */
export function newBuffer(bytes: Uint8Array, pts: bigint, duration: bigint): Pointer {
  const size = BigInt(bytes.byteLength);
  const buffer = gst.gst_buffer_new_allocate(null, size, null)!;
  if (size > 0n) gst.gst_buffer_fill(buffer, 0n, bytes as Uint8Array<ArrayBuffer>, size);
  writeTime(buffer, "pts", pts);
  writeTime(buffer, "duration", duration);
  return buffer;
}

/** Bytes and their timing. */
export class Buffer extends MiniObject {
  /**
   * Makes a buffer that holds a copy of `bytes`.
   *
   * ```ts
   * import { Buffer } from "gstpipe/gst";
   *
   * using buffer = Buffer.from(Uint8Array.of(1, 2, 3), { timestamp: 40 });
   * ```
   */
  static from(bytes: Uint8Array, { timestamp, duration }: Timing = {}): Buffer {
    return adoptMini(Buffer, newBuffer(bytes, toClockTime(timestamp), toClockTime(duration)));
  }

  /** Its length in bytes. */
  get size(): number {
    return Number(gst.gst_buffer_get_size(pointerOf(this)));
  }

  /** When it is shown, in milliseconds. */
  get timestamp(): number | undefined {
    return toMilliseconds(view(pointerOf(this)).getBigUint64(LAYOUT.GstBuffer.pts));
  }

  set timestamp(milliseconds: number | undefined) {
    this.makeWritable();
    writeTime(pointerOf(this), "pts", toClockTime(milliseconds));
  }

  /** How long it lasts, in milliseconds. */
  get duration(): number | undefined {
    return toMilliseconds(view(pointerOf(this)).getBigUint64(LAYOUT.GstBuffer.duration));
  }

  set duration(milliseconds: number | undefined) {
    this.makeWritable();
    writeTime(pointerOf(this), "duration", toClockTime(milliseconds));
  }

  /**
   * A copy of its bytes.
   *
   * ```ts
   * import { Buffer } from "gstpipe/gst";
   *
   * using buffer = Buffer.from(Uint8Array.of(1, 2, 3), { timestamp: 40 });
   * console.log(buffer.bytes()[0]); // 1
   * ```
   */
  bytes(): Uint8Array<ArrayBuffer> {
    return copyBuffer(pointerOf(this));
  }

  /**
   * Overwrites bytes from `offset`. Whoever shares the buffer keeps the old ones.
   *
   * ```ts
   * import { Buffer } from "gstpipe/gst";
   *
   * using buffer = Buffer.from(Uint8Array.of(1, 2, 3), { timestamp: 40 });
   * buffer.write(Uint8Array.of(9), 1);
   * ```
   */
  write(bytes: Uint8Array, offset = 0): void {
    const length = bytes.byteLength;
    if (!(Number.isInteger(offset) && offset >= 0 && offset + length <= this.size)) {
      throw new RangeError(`Cannot write ${length} bytes at ${offset} in a buffer of ${this.size}`);
    }
    if (length === 0) return;
    this.makeWritable();
    const source = bytes as Uint8Array<ArrayBuffer>;
    gst.gst_buffer_fill(pointerOf(this), BigInt(offset), source, BigInt(length));
  }
}
