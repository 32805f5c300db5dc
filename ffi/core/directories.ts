/**
 * Directories as GStreamer sees them. Asking GLib needs no permission but `--allow-ffi`.
 * @module
 */
import { bind, fn } from "./library.ts";
import { cString, readString } from "./memory.ts";
import { GLIB } from "../symbols/glib.ts";

const files = bind(GLIB, {
  g_file_test: fn("i32", "buffer", "u32"),
  g_get_user_cache_dir: fn("pointer"),
});

const G_FILE_TEST_IS_DIR = 4;

/** Whether `path` is a directory, or a link to one. */
export function isDirectory(path: string): boolean {
  return files.g_file_test(cString(path), G_FILE_TEST_IS_DIR) !== 0;
}

/** `$XDG_CACHE_HOME`, or else `~/.cache`. GStreamer keeps its registry there too. */
export function userCacheDirectory(): string {
  return readString(files.g_get_user_cache_dir())!;
}
