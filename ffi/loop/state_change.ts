// Changes of state, which may block, and the release of an element that may still be running.
import { ENUMS, LAYOUT, nameIn } from "../core/abi.ts";
import { unref } from "../core/gtype.ts";
import { type Pointer, view } from "../core/memory.ts";
import { type State, type StateChange, stateOf } from "../core/state.ts";
import { gst } from "../symbols/gst.ts";
import { lanes } from "./lanes.ts";

/** Called after any change of state. No signal tells those who wait for data that it has stopped. */
export const stateListeners: Set<() => void> = new Set();

/** Changes state off the main thread. The caller keeps `element` alive. */
export async function changeState(element: Pointer, state: State): Promise<StateChange> {
  const value = ENUMS.GST_STATE[state];
  if (!(value > 0)) throw new TypeError(`"${state}" is not null, ready, paused or playing`);
  const lane = state === "null" ? lanes.teardown : lanes.control;
  const result = await lane.run(() => gst.gst_element_set_state(element, value));
  for (const listener of stateListeners) listener();
  return nameIn(ENUMS.GST_STATE_CHANGE, result)!;
}

/** Drops a reference. GStreamer cannot free a running element, so the last one stops it first. */
export function releaseElement(element: Pointer): void {
  const isLast = view(element).getUint32(LAYOUT.GObject.ref_count) === 1;
  if (isLast && stateOf(element) !== "null") {
    changeState(element, "null").then(() => unref(element));
  } else unref(element);
}
