// Element states, and the release of an element that may still be running.
import { ENUMS, LAYOUT, nameIn } from "../core/abi.ts";
import { unref } from "../core/gtype.ts";
import { lanes } from "../loop/lanes.ts";
import { type Pointer, view } from "../core/memory.ts";
import { gst } from "../symbols/gst.ts";

/** The state of an element. */
export type State = "null" | "ready" | "paused" | "playing";

/**
 * How a change of state went. After `async` an `async-done` message follows, `no-preroll` marks a
 * live source, and after `failure` an `error` message usually gives the reason.
 */
export type StateChange = "failure" | "success" | "async" | "no-preroll";

/** The name of a GstState, or undefined for "nothing pending". */
export function stateName(value: number): State | undefined {
  const name = nameIn(ENUMS.GST_STATE, value);
  return name === "void-pending" ? undefined : name;
}

/** The state that an element is in now. */
export function stateOf(element: Pointer): State {
  const state = new Int32Array(1);
  gst.gst_element_get_state(element, state, null, 0n);
  return stateName(state[0]) ?? "null";
}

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
