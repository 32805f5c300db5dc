/**
 * Writes plugin/sources.txt, the list from which the plugin is built on first use.
 * Run it after adding, renaming or removing a file in plugin/src/.
 * @module
 */
import { join } from "node:path";

const PLUGIN = join(import.meta.dirname!, "../plugin");

function* filesIn(folder: string): Generator<string> {
  for (const { name, isDirectory } of Deno.readDirSync(join(PLUGIN, folder))) {
    if (name.startsWith(".") || name.endsWith("~")) continue;
    if (isDirectory) yield* filesIn(`${folder}/${name}`);
    else yield `${folder}/${name}`;
  }
}

/** The files that the build needs, relative to plugin/. */
export function pluginSources(): string[] {
  return ["Makefile", ...filesIn("src")].sort();
}

/** What plugin/sources.txt should hold. */
export function sourceList(): string {
  return `${pluginSources().join("\n")}\n`;
}

if (import.meta.main) Deno.writeTextFileSync(join(PLUGIN, "sources.txt"), sourceList());
