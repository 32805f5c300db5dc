// What holding a stream at a pad and counting its buffers have in common.
import { C } from "../core/abi.ts";
import type { Pointer } from "../core/memory.ts";
import { gst } from "../symbols/gst.ts";

/** The probe types of buffers, alone or in lists. */
export const BUFFERS: number = C.GST_PAD_PROBE_TYPE_BUFFER | C.GST_PAD_PROBE_TYPE_BUFFER_LIST;

/** A probe on a pad, which its owner keeps alive until `remove`. */
export interface PadWatch {
  /** How often it has fired. */
  hits(): number;
  /** Resolves when `hits` may have changed, or the pad stopped, or the probe was removed. */
  changed(): Promise<void>;
  remove(): void;
}

/** Stops data of these probe types at `pad`, until the returned function is called. */
export function closeGate(pad: Pointer, types: number): () => void {
  // A blocking probe needs no callback.
  const id = gst.gst_pad_add_probe(pad, C.GST_PAD_PROBE_TYPE_BLOCK | types, null, null, null);
  return () => gst.gst_pad_remove_probe(pad, id);
}
