import { C } from "./abi.ts";
import { GstError } from "./errors.ts";
import { factoryNameOf, isA, takeObjects } from "./gtype.ts";
import { adopt, pointerOf } from "./handle.ts";
import { quietly } from "./init.ts";
import { holding, Lane } from "./lanes.ts";
import { cString, OutPointer, type Pointer, takeError } from "./memory.ts";
import { GstObject } from "./object.ts";
import { adoptPad, type Pad, type PadDirection } from "./pad.ts";
import { changeState, releaseElement, type State, type StateChange, stateOf } from "./state.ts";
import { glib } from "./symbols/glib.ts";
import { gst } from "./symbols/gst.ts";

/** Wraps a GstElement, taking over the caller's reference. */
export function adoptElement(element: Pointer): Element {
  return adopt(Element, element, releaseElement);
}

const turns = new WeakMap<Element, Lane>();

/** Runs `call` once the calls queued earlier on this wrapper have finished. */
export function inTurn<T>(element: Element, call: (element: Pointer) => Promise<T>): Promise<T> {
  const lane = turns.get(element) ?? new Lane(1);
  turns.set(element, lane);
  return holding(pointerOf(element), (pointer) => lane.run(() => call(pointer)), releaseElement);
}

/** A source, filter, sink or bin. */
export class Element extends GstObject {
  /** Makes an element from the name of its factory. */
  static make(factory: string, name?: string): Element {
    const nativeName = name === undefined ? null : cString(name);
    const element = gst.gst_element_factory_make(cString(factory), nativeName);
    if (element) return adoptElement(glib.g_object_ref_sink(element)!);
    throw new GstError(`Cannot make ${JSON.stringify(factory)}: no installed plugin provides it`);
  }

  /** Makes the source or sink that handles a URI. */
  static fromUri(direction: PadDirection, uri: string): Element {
    const [bytes, error] = [cString(uri), new OutPointer()];
    const type = direction === "src" ? C.GST_URI_SRC : C.GST_URI_SINK;
    const element = quietly(() => gst.gst_element_make_from_uri(type, bytes, null, error));
    const reason = takeError(error)?.text ?? "a URI starts with a scheme, such as file://";
    if (element) return adoptElement(glib.g_object_ref_sink(element)!);
    throw new GstError(`Cannot open ${JSON.stringify(uri)}: ${reason}`);
  }

  /** The name of the factory that made it. */
  get factoryName(): string | undefined {
    return factoryNameOf(pointerOf(this));
  }

  /** The state that it is in now. */
  get state(): State {
    return stateOf(pointerOf(this));
  }

  /** Changes state off the main thread. Calls take effect in the order they were made. */
  async setState(state: State): Promise<StateChange> {
    return await inTurn(this, (element) => changeState(element, state));
  }

  /** The pads that it has now. */
  pads(): Pad[] {
    return takeObjects(gst.gst_element_iterate_pads(pointerOf(this))).map(adoptPad);
  }

  /** The existing pad with this name. */
  pad(name: string): Pad | undefined {
    const pad = gst.gst_element_get_static_pad(pointerOf(this), cString(name));
    return pad ? adoptPad(pad) : undefined;
  }

  /** Asks for a new pad, by a template such as `sink_%u` or a name such as `sink_0`. */
  requestPad(name: string): Pad {
    const [element, bytes] = [pointerOf(this), cString(name)];
    using existing = this.pad(name);
    const pad = existing ? null : quietly(() => gst.gst_element_get_request_pad(element, bytes));
    if (pad) return adoptPad(pad);
    const reason = existing ? "it exists already" : "it offers no such pad on request";
    throw new GstError(`Cannot request the pad ${JSON.stringify(name)} of ${this.name}: ${reason}`);
  }

  /** The elements of a bin in the order they were added, and with `recursive`, theirs too. */
  children(options: { recursive?: boolean } = {}): Element[] {
    const bin = pointerOf(this);
    if (!isA(bin, "GstBin")) return [];
    const iterate = options.recursive ? gst.gst_bin_iterate_recurse : gst.gst_bin_iterate_elements;
    return takeObjects(iterate(bin)).reverse().map(adoptElement);
  }

  /** The element with this name, which is this one or one inside it at any depth. */
  element(name: string): Element | undefined {
    const bin = pointerOf(this);
    const child = isA(bin, "GstBin") ? gst.gst_bin_get_by_name(bin, cString(name)) : null;
    if (child) return adoptElement(child);
    return name === this.name ? adoptElement(glib.g_object_ref(bin)!) : undefined;
  }
}
