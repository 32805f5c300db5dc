/**
 * Directories as GStreamer sees them. Asking GLib needs no permission but `--allow-ffi`.
 * @module
 */
import { glib } from "../symbols/glib.ts";
import { C } from "./abi.ts";
import { cString, readString } from "./memory.ts";

/** Whether `path` is a directory, or a link to one. */
export function isDirectory(path: string): boolean {
  return glib.g_file_test(cString(path), C.G_FILE_TEST_IS_DIR) !== 0;
}

/** `$XDG_CACHE_HOME`, or else `~/.cache`. GStreamer keeps its registry there too. */
export function userCacheDirectory(): string {
  return readString(glib.g_get_user_cache_dir())!;
}
