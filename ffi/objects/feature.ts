import { ENUMS } from "../core/abi.ts";
import { nameOf, typeName, typeOf } from "../core/gtype.ts";
import { Handle, pointerOf } from "../core/handle.ts";
import { readString } from "../core/memory.ts";
import { gst } from "../symbols/gst.ts";

/** How readily GStreamer picks a feature by itself: 0, 64, 128 and 256 by name, or any number. */
export type Rank = "none" | "marginal" | "secondary" | "primary" | number;

/** The number for a rank. */
export function rankValue(rank: Rank): number {
  const value = typeof rank === "number" ? rank : ENUMS.GST_RANK[rank];
  if (Number.isInteger(value) && value >= 0 && value < 2 ** 31) return value;
  throw new RangeError(`"${rank}" is not none, marginal, secondary, primary or a whole number`);
}

/** Something that a plugin provides: an element factory, a type finder, a tracer and so on. */
export class PluginFeature extends Handle {
  /** Its name in the registry. */
  get name(): string {
    return nameOf(pointerOf(this));
  }

  /** The C name of its class, such as `GstElementFactory`. */
  get type(): string {
    return typeName(typeOf(pointerOf(this)));
  }

  /** The name of its plugin. */
  get pluginName(): string | undefined {
    return readString(gst.gst_plugin_feature_get_plugin_name(pointerOf(this)));
  }

  /** Its rank. */
  get rank(): number {
    return gst.gst_plugin_feature_get_rank(pointerOf(this));
  }

  /**
   * Changes its rank for this process.
   *
   * ```ts
   * import { Registry } from "gstpipe/gst";
   *
   * using decoder = Registry.findFeature("vaapih264dec");
   * decoder?.setRank("none");
   * ```
   */
  setRank(rank: Rank): void {
    gst.gst_plugin_feature_set_rank(pointerOf(this), rankValue(rank));
  }

  /**
   * Whether its plugin has at least this version.
   *
   * ```ts
   * import { ElementFactory } from "gstpipe/gst";
   *
   * using factory = ElementFactory.find("videoflip")!;
   * console.log(factory.checkVersion(1, 14, 0)); // true
   * ```
   */
  checkVersion(major: number, minor = 0, micro = 0): boolean {
    return gst.gst_plugin_feature_check_version(pointerOf(this), major, minor, micro) !== 0;
  }
}
