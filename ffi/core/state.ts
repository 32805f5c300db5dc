// The states of an element.
import { gst } from "../symbols/gst.ts";
import { ENUMS, nameIn } from "./abi.ts";
import type { Pointer } from "./memory.ts";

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
