/**
 * Asks Deno once for each permission that a build needs, where it would ask for every file.
 * @module
 */
import { IS_BUNDLED, PLUGIN_PATH } from "./folder.ts";

type Permission = { name: "read" | "write"; path: string } | { name: "run"; command: string };

function forBuilding(cache: string): Permission[] {
  return [
    { name: "read", path: cache },
    { name: "write", path: cache },
    { name: "run", command: "make" },
  ];
}

/** The flag as it is typed in a shell. Deno splits at commas, so a path with one gets no scope. */
function flag(permission: Permission): string {
  const value = "path" in permission ? permission.path : permission.command;
  if (value.includes(",")) return `--allow-${permission.name}`;
  const word = /^[\w./@+-]+$/.test(value) ? value : `'${value.replaceAll("'", `'\\''`)}'`;
  return `--allow-${permission.name}=${word}`;
}

function isRefused(permission: Permission): boolean {
  return Deno.permissions.requestSync(permission).state !== "granted";
}

function refusal(permissions: Permission[]): Error {
  return new Error(`Deno lacks permission. Run with ${permissions.map(flag).join(" ")}`);
}

/** Throws, with the flags to add, unless the plugin can be built into `cache`. */
export function requireToBuild(cache: string): void {
  const refused = forBuilding(cache).filter(isRefused);
  if (refused.length > 0) throw refusal(refused);
}

/** Throws unless the sources can be read, with the flags for that and for the build after it. */
export function requireToRead(cache: string): void {
  // Only a clone needs this. An npm package, which is JavaScript, may import its own files.
  if (PLUGIN_PATH === undefined || IS_BUNDLED) return;
  const sources: Permission = { name: "read", path: PLUGIN_PATH };
  if (isRefused(sources)) throw refusal([sources, ...forBuilding(cache).filter(isRefused)]);
}
