import { unref } from "../core/gtype.ts";
import { adopt } from "../core/handle.ts";
import { cString, takeList } from "../core/memory.ts";
import { gst } from "../symbols/gst.ts";
import type { PluginFeature } from "./feature.ts";
import { adoptFeature, Plugin } from "./plugin.ts";

/** The process's list of plugins and their features. Workers share it. */
export class Registry {
  private constructor() {}

  /**
   * Every plugin.
   *
   * ```ts
   * import { Registry } from "gstpipe/gst";
   *
   * for (using plugin of Registry.plugins()) console.log(plugin.name);
   * ```
   */
  static plugins(): Plugin[] {
    return takeList(gst.gst_registry_get_plugin_list(gst.gst_registry_get()))
      .map((plugin) => adopt(Plugin, plugin, unref));
  }

  /**
   * The plugin with this name.
   *
   * ```ts
   * import { Registry } from "gstpipe/gst";
   *
   * using plugin = Registry.findPlugin("x264");
   * ```
   */
  static findPlugin(name: string): Plugin | undefined {
    const plugin = gst.gst_registry_find_plugin(gst.gst_registry_get(), cString(name));
    return plugin ? adopt(Plugin, plugin, unref) : undefined;
  }

  /**
   * Every feature, of any type.
   *
   * ```ts
   * import { Registry } from "gstpipe/gst";
   *
   * for (using feature of Registry.features()) console.log(feature.name);
   * ```
   */
  static features(): PluginFeature[] {
    return takeList(gst.gst_registry_feature_filter(gst.gst_registry_get(), null, 0, null))
      .map(adoptFeature);
  }

  /**
   * The feature with this name.
   *
   * ```ts
   * import { Registry } from "gstpipe/gst";
   *
   * using feature = Registry.findFeature("queue");
   * ```
   */
  static findFeature(name: string): PluginFeature | undefined {
    const feature = gst.gst_registry_lookup_feature(gst.gst_registry_get(), cString(name));
    return feature ? adoptFeature(feature) : undefined;
  }

  /**
   * Adds the plugins in a directory and those below it. Returns whether anything changed.
   *
   * ```ts
   * import { Registry } from "gstpipe/gst";
   *
   * Registry.scan("plugins");
   * ```
   */
  static scan(directory: string): boolean {
    return gst.gst_registry_scan_path(gst.gst_registry_get(), cString(directory)) !== 0;
  }
}
