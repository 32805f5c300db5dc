// The first buffer at a pad: whether it has come, and what it may need when it does.
import { C } from "../core/abi.ts";
import { pointerOf } from "../core/handle.ts";
import { addressOf } from "../core/library.ts";
import { openEventFd } from "../loop/waiter.ts";
import { GST, gst } from "../symbols/gst.ts";
import { LIBC } from "../symbols/libc.ts";
import type { Pad } from "./pad.ts";
import { BUFFERS } from "./pad_watch.ts";

/** Whether data has begun to flow, as told by the segment that goes just ahead of it. */
export function hasFlowed(pad: Pad): boolean {
  const segment = gst.gst_pad_get_sticky_event(pointerOf(pad), C.GST_EVENT_SEGMENT, 0);
  if (segment) gst.gst_mini_object_unref(segment);
  return segment !== null;
}

/** Keeps a file descriptor until a buffer reaches this sink pad, so that one is free just then. */
export function saveDescriptorFor(pad: Pad): void {
  // As a probe, this answers GST_PAD_SINK, which is also GST_PAD_PROBE_REMOVE. The probe's data is
  // the descriptor, and is closed with the probe or with the pad.
  const once = addressOf(GST, "gst_pad_get_direction");
  const fd = Deno.UnsafePointer.create(BigInt(openEventFd()));
  gst.gst_pad_add_probe(pointerOf(pad), BUFFERS, once, fd, addressOf(LIBC, "close"));
}
