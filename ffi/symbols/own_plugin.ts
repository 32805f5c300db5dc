import { GstError } from "../core/errors.ts";
import { keepResident } from "../core/init.ts";
import { blocking, fn } from "../core/library.ts";

const FUNCTIONS = {
  gstpipe_count_buffers: fn("u64", "pointer", "i32"),
  gstpipe_prepare_discoverer: { ...fn("void", "pointer", "i32", "buffer", "i32"), optional: true },
  gstpipe_trust_fault: { ...blocking("pointer", "buffer", "buffer"), optional: true },
  gstpipe_picture_folder: { ...fn("pointer", "buffer", "buffer"), optional: true },
  gstpipe_picture_size: { ...fn("void", "buffer", "u64", "buffer", "buffer"), optional: true },
  gstpipe_subtitles_check: { ...fn("void", "buffer", "buffer"), optional: true },
} as const;

/** The functions that gstpipe's plugin has for the binding. */
export type OwnPlugin = Deno.StaticForeignLibraryInterface<typeof FUNCTIONS>;

const bound = new Map<string, OwnPlugin>();

/** Binds the plugin in `file`, once. */
export function ownPlugin(file: string): OwnPlugin {
  return bound.getOrInsertComputed(file, bind);
}

function bind(file: string): OwnPlugin {
  keepResident(file);
  try {
    return Deno.dlopen(file, FUNCTIONS).symbols;
  } catch (cause) {
    throw new GstError(`The plugin "${file}" is out of date. Build it again.`, { cause });
  }
}
