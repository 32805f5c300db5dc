/**
 * Files and directories as GStreamer sees them. Asking GLib needs no permission but `--allow-ffi`.
 * @module
 */
import { glib } from "../symbols/glib.ts";
import { libc } from "../symbols/libc.ts";
import { C } from "./abi.ts";
import { cString, readString, takeString } from "./memory.ts";

/** Whether `path` is a directory, or a link to one. */
export function isDirectory(path: string): boolean {
  return glib.g_file_test(cString(path), C.G_FILE_TEST_IS_DIR) !== 0;
}

/** Whether `path` is an ordinary file, or a link to one. */
export function isRegularFile(path: string): boolean {
  return glib.g_file_test(cString(path), C.G_FILE_TEST_IS_REGULAR) !== 0;
}

/** The absolute name, with no links in it, of what is at `path`. */
export function realPath(path: string): string | undefined {
  return takeString(libc.realpath(cString(path), null));
}

/** `$XDG_CACHE_HOME`, or else `~/.cache`. GStreamer keeps its registry there too. */
export function userCacheDirectory(): string {
  return readString(glib.g_get_user_cache_dir())!;
}
