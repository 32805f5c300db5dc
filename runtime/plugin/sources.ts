/**
 * Reads the plugin's sources from wherever this module came from: a folder, an npm package or a
 * server. As text imports they are cached with the modules, and in a package need no permission.
 * @module
 */
import { PLUGIN_URL } from "./folder.ts";

/** The text of each file, by its path inside plugin/. */
export type Sources = ReadonlyMap<string, string>;

async function read(name: string): Promise<string> {
  return (await import(new URL(name, PLUGIN_URL).href, { with: { type: "text" } })).default;
}

/** Every file that the build needs. A server has no listing, so plugin/sources.txt names them. */
export async function readSources(): Promise<Sources> {
  const names = (await read("sources.txt")).trim().split(/\r?\n/);
  const texts = await Promise.all(names.map(read));
  return new Map(names.map((name, index) => [name, texts[index]]));
}

/** A short name that changes with any change to the sources. */
export async function digest(sources: Sources): Promise<string> {
  const bytes = new TextEncoder().encode([...sources].flat().join("\0"));
  return new Uint8Array(await crypto.subtle.digest("SHA-256", bytes), 0, 8).toHex();
}
