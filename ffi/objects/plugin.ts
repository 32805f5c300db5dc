import { GstError } from "../core/errors.ts";
import { isA, unref } from "../core/gtype.ts";
import { adopt, Handle, pointerOf } from "../core/handle.ts";
import { quietly } from "../core/init.ts";
import {
  cString,
  OutPointer,
  type Pointer,
  readString,
  takeError,
  takeList,
} from "../core/memory.ts";
import { gst } from "../symbols/gst.ts";
import { ElementFactory } from "./factory.ts";
import { PluginFeature } from "./feature.ts";

/** Wraps a GstPluginFeature in the class that fits it, taking over the caller's reference. */
export function adoptFeature(feature: Pointer): PluginFeature {
  return adopt(isA(feature, "GstElementFactory") ? ElementFactory : PluginFeature, feature, unref);
}

/** A shared library of elements and other features. */
export class Plugin extends Handle {
  /**
   * Loads an installed plugin by its name, such as `coreelements`.
   *
   * ```ts
   * import { Plugin } from "gstpipe/gst";
   *
   * using core = Plugin.load("coreelements");
   * ```
   */
  static load(name: string): Plugin {
    const plugin = gst.gst_plugin_load_by_name(cString(name));
    if (plugin) return adopt(Plugin, plugin, unref);
    throw new GstError(`Cannot load the plugin ${JSON.stringify(name)}: it is not installed`);
  }

  /**
   * Loads a plugin from its file and adds its features to the registry.
   *
   * ```ts
   * import { Plugin, Registry } from "gstpipe/gst";
   *
   * using installed = Registry.findPlugin("videofilter")!;
   * using plugin = Plugin.loadFile(installed.file!);
   * ```
   */
  static loadFile(path: string): Plugin {
    const [bytes, error] = [cString(path), new OutPointer()];
    const plugin = quietly(() => gst.gst_plugin_load_file(bytes, error));
    const reason = takeError(error)?.text.trim() ?? "it is not a plugin";
    if (plugin) return adopt(Plugin, plugin, unref);
    throw new GstError(`Cannot load the plugin ${JSON.stringify(path)}: ${reason}`);
  }

  /** Its name in the registry. */
  get name(): string {
    return readString(gst.gst_plugin_get_name(pointerOf(this))) ?? "";
  }

  /** A sentence about it. */
  get description(): string {
    return readString(gst.gst_plugin_get_description(pointerOf(this))) ?? "";
  }

  /** Its version. */
  get version(): string {
    return readString(gst.gst_plugin_get_version(pointerOf(this))) ?? "";
  }

  /** Its licence, such as `LGPL`. */
  get license(): string {
    return readString(gst.gst_plugin_get_license(pointerOf(this))) ?? "";
  }

  /** The source module that it belongs to, such as `gst-plugins-good`. */
  get source(): string {
    return readString(gst.gst_plugin_get_source(pointerOf(this))) ?? "";
  }

  /** The package that it was shipped in, as its builder named it. */
  get package(): string {
    return readString(gst.gst_plugin_get_package(pointerOf(this))) ?? "";
  }

  /** The address of its provider. */
  get origin(): string {
    return readString(gst.gst_plugin_get_origin(pointerOf(this))) ?? "";
  }

  /** Its file, unless it is built in. */
  get file(): string | undefined {
    return readString(gst.gst_plugin_get_filename(pointerOf(this)));
  }

  /** Whether its code has been loaded, and not just its entry in the registry. */
  get loaded(): boolean {
    return gst.gst_plugin_is_loaded(pointerOf(this)) !== 0;
  }

  /**
   * What it provides.
   *
   * ```ts
   * import { Plugin } from "gstpipe/gst";
   *
   * using core = Plugin.load("coreelements");
   * for (using feature of core.features()) console.log(feature.name);
   * ```
   */
  features(): PluginFeature[] {
    const name = cString(this.name);
    return takeList(gst.gst_registry_get_feature_list_by_plugin(gst.gst_registry_get(), name))
      .map(adoptFeature);
  }
}
