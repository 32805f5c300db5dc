/**
 * Writes a module that gives a project an `el` typed for this machine's plugins.
 * @module
 */
import { Registry } from "../../ffi/mod.ts";
import { header, renderDeclarations } from "./declarations.ts";
import { surveyElements } from "./survey.ts";

/** What to generate. */
export interface GenerateOptions {
  /** The specifier by which the module imports gstpipe. */
  readonly from: string;
  /** The names of the plugins to cover. By default, all that are installed. */
  readonly plugins?: readonly string[];
  /** Folders to search for plugins, besides GStreamer's own. */
  readonly pluginDirs?: readonly string[];
}

/** The module, and what it covers. */
export interface Generated {
  /** TypeScript that exports `el`. */
  readonly source: string;
  /** The elements that it types. */
  readonly typed: readonly string[];
  /** The elements that GStreamer lists but could not make. */
  readonly skipped: readonly string[];
}

/**
 * Loads the plugins and makes one of each of their elements, to read its properties.
 *
 * @throws {RangeError} If a named plugin or folder is not there.
 */
export function generateElements({ from, plugins, pluginDirs = [] }: GenerateOptions): Generated {
  for (const folder of pluginDirs) {
    if (!isFolder(folder)) throw new RangeError(`There is no folder ${JSON.stringify(folder)}`);
    Registry.scan(folder);
  }
  for (const name of plugins ?? []) {
    using plugin = Registry.findPlugin(name);
    if (plugin) continue;
    throw new RangeError(
      `There is no plugin ${JSON.stringify(name)}. gst-inspect-1.0 lists them in its first column`,
    );
  }
  const { elements, skipped } = surveyElements((name) => plugins?.includes(name) ?? true);
  const source = `${header("gstpipe from this machine's plugins")}
import { type CapsFields, el as base, type Element } from ${JSON.stringify(from)};

type Base = typeof base;
type ByName = (...args: Parameters<Base>) => ReturnType<Base>;

/** gstpipe's \`el\`, with the types below in place of its own for the same elements. */
export const el = base as unknown as ByName & Omit<Base, keyof Factories> & Factories;

${renderDeclarations(elements)}`;
  return { source, typed: elements.map(({ name }) => name), skipped };
}

function isFolder(path: string): boolean {
  try {
    return Deno.statSync(path).isDirectory;
  } catch (error) {
    if (error instanceof Deno.errors.NotFound) return false;
    throw error;
  }
}
