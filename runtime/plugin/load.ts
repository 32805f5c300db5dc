/**
 * Loads our own plugin when a pipeline needs it, and the user's plugin directories.
 * @module
 */
import { isDirectory } from "../../ffi/core/directories.ts";
import { ElementFactory, GstError, Plugin, Registry } from "../../ffi/mod.ts";
import { CheckError, PipelineError } from "../diagnostics/errors.ts";
import { PLUGIN_PATH } from "./folder.ts";

/** The elements of plugin/. */
export const OWN_ELEMENTS: ReadonlySet<string> = new Set([
  "staticimagesrc",
  "slideshowsrc",
  "sequencesrc",
  "colorsrc",
  "imageoverlay",
  "drawtext",
  "drawsubtitles",
  "drawcountdown",
  "drawclock",
  "mediadecodebin",
  "mediaurisrc",
  "snapshotsrc",
  "nvmmdownload",
  "frametimes",
  "plainvideo",
  "evenrate",
  "evenpad",
  "blurfit",
  "steadycaps",
  "capscache",
  "keyframetimer",
  "videofade",
  "h264keys",
  "firstframe",
  "lastframe",
  "stallwatch",
  "tally",
  "stillgate",
  "stillrepeat",
  "soundtrack",
  "sampletimer",
  "soundfade",
  "soundmix",
  "soundfilemux",
  "m4aedit",
  "starttogether",
  "endtogether",
  "matroskakeys",
  "feedswitch",
  "radiosrc",
  "rtspserversink",
  "retrysink",
  "h264filler",
  "hlswindowsink",
  "mp4recordsink",
  "splitrecordsink",
  "mp4header",
  "mp4tail",
  "picturetimer",
  "picturefilesink",
]);

/** The plugin's name in GStreamer's registry. */
const NAME = "staticimagesrc";

/** Our plugin as this process has it: a file, or the reason why there is none, or both. */
interface Outcome {
  readonly path?: string;
  readonly failure?: string;
}

let loadedPath: string | undefined;
/** An element's class points at its first factory for good, and a scan can drop that from the registry. */
const kept: ElementFactory[] = [];

function isRegistered(factory: string): boolean {
  using found = ElementFactory.find(factory);
  return found !== undefined;
}

/** Loads a build of our plugin. A file that loads can still lack elements that are newer. */
function loadFile(path: string): Outcome {
  try {
    using _plugin = Plugin.loadFile(path);
    loadedPath = path;
    const found = new Map([...OWN_ELEMENTS].map((name) => [name, ElementFactory.find(name)]));
    kept.push(...found.values().filter((factory) => factory !== undefined));
    const missing = [...OWN_ELEMENTS].filter((name) => !found.get(name));
    if (missing.length === 0) return { path };
    return {
      path,
      failure: `The plugin "${path}" is out of date: it lacks ${missing.join(", ")}. ` +
        "Run ./dev build in the gstpipe checkout.",
    };
  } catch (error) {
    if (error?.constructor !== GstError) throw error;
    return { failure: (error as Error).message };
  }
}

async function load(mayBuild = true): Promise<Outcome> {
  const built = PLUGIN_PATH === undefined ? {} : loadFile(`${PLUGIN_PATH}build/libgst${NAME}.so`);
  if (built.path) return built;

  const { cachedPlugin } = await import("./cache.ts");
  try {
    const cached = await cachedPlugin(`libgst${NAME}.so`);
    const earlier = loadFile(cached.path);
    if (earlier.path || !mayBuild) return earlier;
    await cached.build(() => loadFile(cached.path).path !== undefined);
    return loadFile(cached.path);
  } catch (error) {
    if (!(error instanceof PipelineError)) throw error;
    // A copy from `make install` or `pluginDirs` still serves a machine that cannot build one.
    using installed = Registry.findPlugin(NAME);
    const path = installed?.package === "gstpipe" ? installed.file : undefined;
    return { path, failure: error.message };
  }
}

let outcome: Promise<Outcome> | undefined;

/**
 * Loads our plugin, in preference to one of the same name: the checkout's build, or else one in
 * the user's cache, made on first use. Gives the reason if an element of ours may be missing.
 */
export async function loadOwnPlugin(): Promise<string | undefined> {
  return (await (outcome ??= load())).failure;
}

/** Whether this element of ours can be had with no more building than has been asked for. */
export async function isAtHand(factory: string): Promise<boolean> {
  const found = await (outcome ?? load(false));
  if (found.path && !found.failure) outcome ??= Promise.resolve(found);
  return isRegistered(factory);
}

/** The file of our plugin, built if need be. Rejects with a `PipelineError` if there is none. */
export async function ownPluginPath(): Promise<string> {
  const { path, failure } = await (outcome ??= load());
  if (path === undefined) throw new PipelineError(failure!, { kind: "missing-library" });
  return path;
}

/** Adds the plugins in each directory to the registry. */
export function scanDirectories(directories: readonly string[]): void {
  const problems = directories.filter((path) => !isDirectory(path)).map((path) => ({
    kind: "not-found" as const,
    key: "pluginDirs",
    message: `pluginDirs: "${path}" is not a directory. Name the one that holds the plugin's file.`,
  }));
  if (problems.length > 0) throw new CheckError(problems);
  const changed = directories.filter((directory) => Registry.scan(directory));
  // A scan puts a file of the same name in the place of ours, whose types cannot be unloaded.
  if (changed.length > 0 && loadedPath) loadFile(loadedPath);
}

/** Whether an element can be made, loading our plugin if it is one of ours. */
export async function isInstalled(factory: string): Promise<boolean> {
  if (OWN_ELEMENTS.has(factory)) await loadOwnPlugin();
  return isRegistered(factory);
}
