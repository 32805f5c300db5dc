// Stops the pipelines of a Worker that ends while they play. They would otherwise run on unseen,
// holding their devices and filling their buses. No JavaScript runs at that point, so it is left to
// weak references, whose callbacks run as the Worker's thread exits. For each pipeline they do:
//
//   gst_object_set_parent (pipeline, stopped_bin);
//   gst_element_sync_state_with_parent (pipeline);
import { addressOf } from "../core/library.ts";
import { cString, type Pointer } from "../core/memory.ts";
import { glib } from "../symbols/glib.ts";
import { GST, gst } from "../symbols/gst.ts";
import { libc } from "../symbols/libc.ts";

/** A bin in the null state that is disposed of, but never freed, when this thread exits. */
function disposedAtExit(name: string): Pointer {
  const bin = glib.g_object_ref_sink(gst.gst_bin_new(cString(name)))!;
  const dispose = addressOf(GST, "g_object_run_dispose");
  libc.__cxa_thread_atexit_impl(dispose, bin, dispose);
  return bin;
}

/** A GWeakNotify, which is called with its data and then the object, and the object it is for. */
type Step = readonly [callback: Deno.PointerValue, object: Pointer];

let steps: readonly Step[] | undefined;

/** In a Worker, ties `pipeline` to the Worker's life until the returned function is called. */
export function stopWithWorker(pipeline: Pointer): () => void {
  if (!("WorkerGlobalScope" in globalThis)) return () => {};
  // One object's weak references have no order. A thread's exit handlers do: the last runs first.
  const tied = steps ??= [
    [addressOf(GST, "gst_element_sync_state_with_parent"), disposedAtExit("worker-end")],
    [addressOf(GST, "gst_object_set_parent"), disposedAtExit("orphans")],
  ];
  for (const [callback, object] of tied) glib.g_object_weak_ref(object, callback, pipeline);
  return () => {
    for (const [callback, object] of tied) glib.g_object_weak_unref(object, callback, pipeline);
  };
}
