// Stops the pipelines of a Worker that ends while they play. They would otherwise run on unseen,
// holding their devices and filling their buses. No JavaScript runs at that point, so C functions
// are chained to do it:
//
//   the thread ends -> g_object_unref (sentinel) -> gst_element_no_more_pads (pipeline)
//     -> gst_element_set_state (pipeline, GST_STATE_NULL)
//
// The signal in the middle means nothing to a pipeline; it is there to supply the second argument.
import { C, ENUMS } from "../core/abi.ts";
import { addressOf } from "../core/library.ts";
import { cString, type Pointer } from "../core/memory.ts";
import { glib } from "../symbols/glib.ts";
import { GST } from "../symbols/gst.ts";
import { libc } from "../symbols/libc.ts";

let sentinel: Deno.PointerValue = null;

function threadSentinel(): Deno.PointerValue {
  if (!sentinel) {
    sentinel = glib.g_object_new_with_properties(BigInt(C.G_TYPE_OBJECT), 0, null, null);
    const unref = addressOf(GST, "g_object_unref");
    libc.__cxa_thread_atexit_impl(unref, sentinel, unref);
  }
  return sentinel;
}

/** In a Worker, ties `pipeline` to the Worker's life until the returned function is called. */
export function stopWithWorker(pipeline: Pointer): () => void {
  if (!("WorkerGlobalScope" in globalThis)) return () => {};
  const [setState, state] = [addressOf(GST, "gst_element_set_state"), BigInt(ENUMS.GST_STATE.null)];
  const stop = glib.g_cclosure_new(setState, state, null);
  const handler = glib.g_signal_connect_closure(pipeline, cString("no-more-pads"), stop, 0);
  const emit = addressOf(GST, "gst_element_no_more_pads");
  glib.g_object_weak_ref(threadSentinel(), emit, pipeline);
  return () => {
    glib.g_object_weak_unref(sentinel, emit, pipeline);
    glib.g_signal_handler_disconnect(pipeline, handler);
  };
}
