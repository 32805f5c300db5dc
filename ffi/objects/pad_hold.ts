// Holds a stream at a pad. GStreamer has no signal for a pad that blocks, so the pad is asked.
import { C, ENUMS, LAYOUT } from "../core/abi.ts";
import { unref } from "../core/gtype.ts";
import type { Pointer } from "../core/memory.ts";
import { glib } from "../symbols/glib.ts";
import { gst } from "../symbols/gst.ts";
import { BUFFERS, closeGate, type PadWatch } from "./pad_watch.ts";

const POLL_MS = 5;

/**
 * How long a link must be unused to count as idle. A thread that has just left the src pad does
 * not yet hold the sink pad's lock, and a busy system may keep it waiting there.
 */
const SETTLE_MS = 100;

function nextPoll(): Promise<void> {
  return new Promise((resolve) => setTimeout(resolve, POLL_MS));
}

/** Whether a thread is delivering data to this sink pad, as GST_PAD_STREAM_TRYLOCK tells. */
function isReceiving(pad: Pointer): boolean {
  const lock = Deno.UnsafePointer.offset(pad, LAYOUT.GstPad.stream_rec_lock);
  if (!glib.g_rec_mutex_trylock(lock)) return true;
  glib.g_rec_mutex_unlock(lock);
  return false;
}

function isInUse(pad: Pointer): boolean {
  if (gst.gst_pad_get_direction(pad) === ENUMS.GST_PAD.sink) return isReceiving(pad);
  const peer = gst.gst_pad_get_peer(pad);
  if (!peer) return false;
  const receiving = isReceiving(peer);
  unref(peer);
  return receiving;
}

/** Holds the next buffer back. It has fired each time that it is found holding one afresh. */
export function holdBuffer(pad: Pointer): PadWatch {
  let [hits, wasHolding] = [0, false];
  return {
    remove: closeGate(pad, BUFFERS),
    changed: nextPoll,
    hits() {
      const holding = gst.gst_pad_is_blocking(pad) !== 0;
      if (holding && !wasHolding) hits++;
      wasHolding = holding;
      return hits;
    },
  };
}

/** Lets nothing more through. It fires once, when whatever was passing has passed. */
export function holdIdle(pad: Pointer): PadWatch {
  const remove = closeGate(pad, BUFFERS | C.GST_PAD_PROBE_TYPE_EVENT_DOWNSTREAM);
  let unusedSince: number | undefined;

  function isIdle(): boolean {
    if (gst.gst_pad_is_blocking(pad) || !gst.gst_pad_is_active(pad)) return true;
    unusedSince = isInUse(pad) ? undefined : unusedSince ?? performance.now();
    return unusedSince !== undefined && performance.now() - unusedSince >= SETTLE_MS;
  }

  let idle = isIdle();
  return { remove, changed: nextPoll, hits: () => Number(idle ||= isIdle()) };
}
