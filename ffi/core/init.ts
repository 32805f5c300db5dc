import { GLIB, glib } from "../symbols/glib.ts";
import { C } from "./abi.ts";
import { GstError } from "./errors.ts";
import { addressOf, bind, fn } from "./library.ts";
import { cString, OutPointer, takeError } from "./memory.ts";

const core = bind(GLIB, {
  gst_init_check: fn("i32", "pointer", "pointer", "buffer"),
  gst_version: fn("void", "buffer", "buffer", "buffer", "buffer"),
});

const resident = new Set<string>();

/** Deno unloads a Worker's libraries when it ends, but GTypes and threads point into them. */
export function keepResident(file: string): void {
  if (resident.has(file)) return;
  resident.add(file);
  glib.dlopen(cString(file), C.RTLD_LAZY | C.RTLD_NODELETE);
}

let ready = false;

/** Loads and initialises GStreamer. Every other call does this first, so it is optional. */
export function init(): void {
  if (ready) return;
  keepResident(GLIB.file);
  const error = new OutPointer();
  if (!core.gst_init_check(null, null, error)) {
    throw new GstError(`Cannot initialise GStreamer: ${takeError(error)?.text}`);
  }
  ready = true;
}

/**
 * The version of the installed GStreamer.
 *
 * ```ts
 * import { version } from "gstpipe/gst";
 *
 * const { major, minor } = version();
 * ```
 */
export function version(): { major: number; minor: number; micro: number } {
  const [major, minor, micro, nano] = [0, 0, 0, 0].map(() => new Uint32Array(1));
  core.gst_version(major, minor, micro, nano);
  return { major: major[0], minor: minor[0], micro: micro[0] };
}

/** Runs a parser of users' text without the warnings that it prints beside its result. */
export function quietly<T>(parse: () => T): T {
  const domain = cString("GStreamer");
  const levels = C.G_LOG_LEVEL_CRITICAL | C.G_LOG_LEVEL_WARNING;
  // Any thread may log, so the handler is a C function that ignores its arguments.
  const handler = glib.g_log_set_handler(domain, levels, addressOf(GLIB, "getpid"), null);
  try {
    return parse();
  } finally {
    glib.g_log_remove_handler(domain, handler);
  }
}
