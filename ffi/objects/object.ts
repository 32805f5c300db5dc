import { ancestorsOf, nameOf } from "../core/gtype.ts";
import { Handle, pointerOf } from "../core/handle.ts";
import type { Caps } from "../data/caps.ts";
import type { Value } from "../data/value.ts";
import { Property } from "./property.ts";
import { describeAll, type PropertyInfo } from "./property_info.ts";
import { fillFromInput, fillFromText } from "./property_input.ts";

/**
 * What a property can be set to. A string is itself for a string property, and for any other it
 * is read as gst-launch would read it. A list is flags or an array.
 */
export type PropertyInput =
  | null
  | boolean
  | number
  | bigint
  | string
  | Caps
  | GstObject
  | readonly PropertyInput[];

/**
 * Something with a name and properties. Property names are GStreamer's own, such as
 * `num-buffers`, or `sink_0::xpos` for a child's. A mistake throws a `PropertyError`.
 */
export abstract class GstObject extends Handle {
  /** Its name, which is unique within its parent. */
  get name(): string {
    return nameOf(pointerOf(this));
  }

  /** The names of its parents, nearest first. */
  get ancestors(): string[] {
    return ancestorsOf(pointerOf(this));
  }

  /**
   * Describes all its properties.
   *
   * ```ts
   * import { Element } from "gstpipe/gst";
   *
   * using volume = Element.make("volume");
   * console.log(volume.properties().map(({ name }) => name));
   * ```
   */
  properties(): PropertyInfo[] {
    return describeAll(pointerOf(this));
  }

  /**
   * Describes one property, if it exists.
   *
   * ```ts
   * import { Element } from "gstpipe/gst";
   *
   * using volume = Element.make("volume");
   * console.log(volume.property("volume")?.range); // { min: 0, max: 10 }
   * ```
   */
  property(name: string): PropertyInfo | undefined {
    using property = Property.find(pointerOf(this), name);
    return property?.info;
  }

  /**
   * Reads a property.
   *
   * ```ts
   * import { Element } from "gstpipe/gst";
   *
   * using volume = Element.make("volume");
   * console.log(volume.get("mute")); // false
   * ```
   */
  get(name: string): Value {
    using property = Property.require(pointerOf(this), name);
    return property.read();
  }

  /**
   * Sets a property. With `dryRun` it only throws what setting it would throw.
   *
   * ```ts
   * import { Element } from "gstpipe/gst";
   *
   * using volume = Element.make("volume");
   * volume.set("volume", 0.5);
   * ```
   */
  set(name: string, value: PropertyInput, options: { dryRun?: boolean } = {}): void {
    using property = Property.require(pointerOf(this), name);
    property.write(value, fillFromInput, options.dryRun ?? false);
  }

  /**
   * Sets a property as `name=text` does in a launch string, after that syntax has removed its own
   * quotes. It differs from `set` for strings, where `NULL` and inner quotes have a meaning.
   *
   * ```ts
   * import { Element } from "gstpipe/gst";
   *
   * using volume = Element.make("volume");
   * volume.setText("mute", "yes");
   * ```
   */
  setText(name: string, text: string, options: { dryRun?: boolean } = {}): void {
    using property = Property.require(pointerOf(this), name);
    property.write(text, fillFromText, options.dryRun ?? false);
  }
}
