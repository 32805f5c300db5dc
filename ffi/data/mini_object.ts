import { LAYOUT } from "../core/abi.ts";
import { adopt, Handle, pointerOf, repoint } from "../core/handle.ts";
import { type Pointer, view } from "../core/memory.ts";
import { gst } from "../symbols/gst.ts";

/** Caps, a buffer or a sample: shared by reference, and copied when a sharer writes to it. */
export abstract class MiniObject extends Handle {
  /** How many references there are, GStreamer's own included. */
  get refCount(): number {
    return view(pointerOf(this)).getInt32(LAYOUT.GstMiniObject.refcount);
  }

  /** Whether it can be changed in place, which is when nothing else refers to it. */
  get writable(): boolean {
    return gst.gst_mini_object_is_writable(pointerOf(this)) !== 0;
  }

  /**
   * Another wrapper, with a reference of its own, for the same native object.
   *
   * ```ts
   * import { Buffer } from "gstpipe/gst";
   *
   * using buffer = Buffer.from(Uint8Array.of(1, 2, 3), { timestamp: 40 });
   * using same = buffer.share();
   * ```
   */
  share(): this {
    return adoptMini<this>(this.constructor, gst.gst_mini_object_ref(pointerOf(this))!);
  }

  /**
   * Swaps this wrapper's object for a copy if it is shared. Methods that write do this first.
   *
   * ```ts
   * import { Buffer } from "gstpipe/gst";
   *
   * using buffer = Buffer.from(Uint8Array.of(1, 2, 3), { timestamp: 40 });
   * using other = buffer.share();
   * other.makeWritable();
   * ```
   */
  makeWritable(): void {
    repoint(this, (pointer) => gst.gst_mini_object_make_writable(pointer)!);
  }
}

function release(pointer: Pointer): void {
  gst.gst_mini_object_unref(pointer);
}

/** Wraps a GstMiniObject, taking over the caller's reference. */
export function adoptMini<T extends MiniObject>(type: { prototype: T }, pointer: Pointer): T {
  return adopt(type, pointer, release);
}
