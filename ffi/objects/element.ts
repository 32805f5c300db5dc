import { C, LAYOUT, PAD_PRESENCE } from "../core/abi.ts";
import { GstError } from "../core/errors.ts";
import { expectType, factoryNameOf, isA, takeObjects } from "../core/gtype.ts";
import { adopt, pointerOf } from "../core/handle.ts";
import { quietly } from "../core/init.ts";
import { cString, OutPointer, type Pointer, takeError, view } from "../core/memory.ts";
import { type State, type StateChange, stateOf } from "../core/state.ts";
import { holding, Lane, lanes } from "../loop/lanes.ts";
import { changeState, releaseElement } from "../loop/state_change.ts";
import { glib } from "../symbols/glib.ts";
import { gst } from "../symbols/gst.ts";
import { GstObject } from "./object.ts";
import { adoptPad, Pad, type PadDirection } from "./pad.ts";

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

function isWithin(object: Pointer, ancestor: Pointer): boolean {
  return gst.gst_object_has_as_ancestor(object, ancestor) !== 0;
}

function isRequestPadOf(pad: Pointer, element: Pointer): boolean {
  const template = view(pad).getPointer(LAYOUT.GstPad.padtemplate);
  return template !== null && gst.gst_object_has_as_parent(pad, element) !== 0 &&
    view(template).getInt32(LAYOUT.GstPadTemplate.presence) === PAD_PRESENCE.request;
}

/** A source, filter, sink or bin. */
export class Element extends GstObject {
  /**
   * Makes an element from the name of its factory.
   *
   * ```ts
   * import { Element } from "gstpipe/gst";
   *
   * using volume = Element.make("volume", "level");
   * ```
   */
  static make(factory: string, name?: string): Element {
    const nativeName = name === undefined ? null : cString(name);
    const element = gst.gst_element_factory_make(cString(factory), nativeName);
    if (element) return adoptElement(glib.g_object_ref_sink(element)!);
    throw new GstError(`Cannot make ${JSON.stringify(factory)}: no installed plugin provides it`);
  }

  /**
   * Makes the source or sink that handles a URI.
   *
   * ```ts
   * import { Element } from "gstpipe/gst";
   *
   * using source = Element.fromUri("src", "file:///videos/talk.mp4");
   * ```
   */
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

  /**
   * Changes state off the main thread. Calls take effect in the order they were made.
   *
   * ```ts
   * import { Element } from "gstpipe/gst";
   *
   * using volume = Element.make("volume");
   * await volume.setState("ready");
   * ```
   */
  async setState(state: State): Promise<StateChange> {
    return await inTurn(this, (element) => changeState(element, state));
  }

  /**
   * The pads that it has now.
   *
   * ```ts
   * import { Element } from "gstpipe/gst";
   *
   * using volume = Element.make("volume");
   * for (using pad of volume.pads()) console.log(pad.name);
   * ```
   */
  pads(): Pad[] {
    return takeObjects(gst.gst_element_iterate_pads(pointerOf(this))).map(adoptPad);
  }

  /**
   * The existing pad with this name.
   *
   * ```ts
   * import { Element } from "gstpipe/gst";
   *
   * using volume = Element.make("volume");
   * using pad = volume.pad("src")!;
   * ```
   */
  pad(name: string): Pad | undefined {
    const pad = gst.gst_element_get_static_pad(pointerOf(this), cString(name));
    return pad ? adoptPad(pad) : undefined;
  }

  /**
   * Asks for a new pad, by a template such as `sink_%u` or a name such as `sink_0`.
   *
   * ```ts
   * import { Element } from "gstpipe/gst";
   *
   * using tee = Element.make("tee");
   * using branch = tee.requestPad("src_%u");
   * ```
   */
  requestPad(name: string): Pad {
    const [element, bytes] = [pointerOf(this), cString(name)];
    using existing = this.pad(name);
    const pad = existing ? null : quietly(() => gst.gst_element_get_request_pad(element, bytes));
    if (pad) return adoptPad(pad);
    const reason = existing ? "it exists already" : "it offers no such pad on request";
    throw new GstError(`Cannot request the pad ${JSON.stringify(name)} of ${this.name}: ${reason}`);
  }

  /**
   * Unlinks and removes a pad that was made on request.
   *
   * ```ts
   * import { Element } from "gstpipe/gst";
   *
   * using tee = Element.make("tee");
   * using branch = tee.requestPad("src_%u");
   * await tee.releasePad(branch);
   * ```
   */
  async releasePad(pad: Pad): Promise<void> {
    if (!isRequestPadOf(pointerOf(pad, Pad), pointerOf(this))) {
      throw new GstError(
        `Cannot release the pad ${pad.name}: ${this.name} did not make it on request`,
      );
    }
    await holding(pointerOf(pad), (native) =>
      inTurn(this, async (element) => {
        // An earlier call may have released it since.
        if (!isRequestPadOf(native, element)) return;
        await lanes.stream.run(() => gst.gst_element_release_request_pad(element, native));
      }));
  }

  /**
   * Puts an element into this bin. It stays in its own state until it is set to another.
   *
   * ```ts
   * import { Element } from "gstpipe/gst";
   *
   * using bin = Element.make("bin");
   * using volume = Element.make("volume");
   * bin.add(volume);
   * ```
   */
  add(child: Element): void {
    const [bin, element] = [pointerOf(this), pointerOf(child, Element)];
    expectType(bin, "GstBin", "a bin");
    if (isWithin(bin, element) || !quietly(() => gst.gst_bin_add(bin, element))) {
      const reason = "it is in a bin already, holds this one, or has a name that is taken";
      throw new GstError(`Cannot add ${child.name} to ${this.name}: ${reason}`);
    }
  }

  /**
   * Unlinks an element and takes it out of this bin.
   *
   * ```ts
   * import { parseLaunch } from "gstpipe/gst";
   *
   * await using pipeline = parseLaunch("videotestsrc name=bars ! fakesink");
   * using bars = pipeline.element("bars")!;
   * pipeline.remove(bars);
   * ```
   */
  remove(child: Element): void {
    const [bin, element] = [pointerOf(this), pointerOf(child, Element)];
    expectType(bin, "GstBin", "a bin");
    if (!quietly(() => gst.gst_bin_remove(bin, element))) {
      throw new GstError(`Cannot remove ${child.name} from ${this.name}: it is not there`);
    }
  }

  /**
   * The elements of a bin in the order they were added, and with `recursive`, theirs too.
   *
   * ```ts
   * import { parseLaunch } from "gstpipe/gst";
   *
   * await using pipeline = parseLaunch("videotestsrc name=bars ! fakesink");
   * for (using child of pipeline.children()) console.log(child.name);
   * ```
   */
  children(options: { recursive?: boolean } = {}): Element[] {
    const bin = pointerOf(this);
    if (!isA(bin, "GstBin")) return [];
    const iterate = options.recursive ? gst.gst_bin_iterate_recurse : gst.gst_bin_iterate_elements;
    return takeObjects(iterate(bin)).reverse().map(adoptElement);
  }

  /**
   * The element with this name, which is this one or one inside it at any depth.
   *
   * ```ts
   * import { parseLaunch } from "gstpipe/gst";
   *
   * await using pipeline = parseLaunch("videotestsrc name=bars ! fakesink");
   * using bars = pipeline.element("bars");
   * ```
   */
  element(name: string): Element | undefined {
    const bin = pointerOf(this);
    const child = isA(bin, "GstBin") ? gst.gst_bin_get_by_name(bin, cString(name)) : null;
    if (child) return adoptElement(child);
    if (name === this.name) return adoptElement(glib.g_object_ref(bin)!);
    // An element that is no bin may still run others inside itself.
    const held = isA(bin, "GstChildProxy") &&
      gst.gst_child_proxy_get_child_by_name(bin, cString(name));
    if (held && isA(held, "GstElement")) return adoptElement(held);
    if (held) glib.g_object_unref(held);
  }
}
