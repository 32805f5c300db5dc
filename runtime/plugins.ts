/**
 * Loads our own plugin when a pipeline needs it, and the user's plugin directories.
 * @module
 */
import { ElementFactory, GstError, Plugin, Registry } from "../ffi/mod.ts";

/** The elements of plugin/. */
export const OWN_ELEMENTS: ReadonlySet<string> = new Set([
  "staticimagesrc",
  "slideshowsrc",
  "imageoverlay",
  "evenpad",
  "stillgate",
  "stillrepeat",
  "soundtrack",
  "feedswitch",
  "rtspserversink",
  "retrysink",
  "hlswindowsink",
  "mp4recordsink",
]);

let loaded = false;

/** Loads our plugin, in preference to one of the same name. Gives the reason if it cannot. */
export function loadOwnPlugin(): Promise<string | undefined> {
  if (loaded) return Promise.resolve(undefined);
  try {
    using _plugin = Plugin.loadFile(
      `${import.meta.dirname}/../plugin/build/libgststaticimagesrc.so`,
    );
    loaded = true;
    return Promise.resolve(undefined);
  } catch (error) {
    if (error?.constructor !== GstError) throw error;
    return Promise.resolve(`${(error as Error).message}. Run ./dev build.`);
  }
}

/** Adds the plugins in each directory to the registry. */
export function scanDirectories(directories: readonly string[]): void {
  for (const directory of directories) Registry.scan(directory);
}

/** Whether an element can be made, loading our plugin if it is one of ours. */
export async function isInstalled(factory: string): Promise<boolean> {
  if (OWN_ELEMENTS.has(factory)) await loadOwnPlugin();
  using found = ElementFactory.find(factory);
  return found !== undefined;
}
