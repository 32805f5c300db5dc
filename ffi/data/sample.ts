import { expectType, typeNamed, withValue } from "../core/gtype.ts";
import { pointerOf } from "../core/handle.ts";
import { cString } from "../core/memory.ts";
import { Element } from "../objects/element.ts";
import { glib } from "../symbols/glib.ts";
import { gst } from "../symbols/gst.ts";
import { Buffer } from "./buffer.ts";
import { Caps, withCaps } from "./caps.ts";
import { adoptMini, MiniObject } from "./mini_object.ts";

function shared<T extends MiniObject>(type: { prototype: T }, borrowed: Deno.PointerValue) {
  return borrowed ? adoptMini(type, gst.gst_mini_object_ref(borrowed)!) : undefined;
}

/** A buffer together with its format. */
export class Sample extends MiniObject {
  /**
   * Pairs a buffer with caps. The sample takes references of its own.
   *
   * ```ts
   * import { Buffer, Sample } from "gstpipe/gst";
   *
   * using buffer = Buffer.from(Uint8Array.of(1, 2, 3), { timestamp: 40 });
   * using sample = Sample.from(buffer, "application/octet-stream");
   * ```
   */
  static from(buffer: Buffer, caps: Caps | string): Sample {
    const native = pointerOf(buffer, Buffer);
    return withCaps(caps, (it) => adoptMini(Sample, gst.gst_sample_new(native, it, null, null)!));
  }

  /**
   * What a sink received last, if it has had anything since it started.
   *
   * ```ts
   * import { Element, Sample } from "gstpipe/gst";
   *
   * using end = Element.make("fakesink");
   * using last = Sample.lastOf(end);
   * ```
   */
  static lastOf(sink: Element): Sample | undefined {
    const element = pointerOf(sink, Element);
    expectType(element, "GstBaseSink", "a sink that keeps its last sample");
    const name = cString("last-sample");
    return withValue(typeNamed("GstSample"), (value) => {
      glib.g_object_get_property(element, name, value);
      return shared(Sample, glib.g_value_get_boxed(value));
    });
  }

  /**
   * Its buffer, as a new reference.
   *
   * ```ts
   * import { Buffer, Sample } from "gstpipe/gst";
   *
   * using buffer = Buffer.from(Uint8Array.of(1, 2, 3), { timestamp: 40 });
   * using sample = Sample.from(buffer, "application/octet-stream");
   * using inside = sample.buffer();
   * ```
   */
  buffer(): Buffer | undefined {
    return shared(Buffer, gst.gst_sample_get_buffer(pointerOf(this)));
  }

  /**
   * Its format, as a new reference.
   *
   * ```ts
   * import { Buffer, Sample } from "gstpipe/gst";
   *
   * using buffer = Buffer.from(Uint8Array.of(1, 2, 3), { timestamp: 40 });
   * using sample = Sample.from(buffer, "application/octet-stream");
   * using format = sample.caps();
   * ```
   */
  caps(): Caps | undefined {
    return shared(Caps, gst.gst_sample_get_caps(pointerOf(this)));
  }
}
