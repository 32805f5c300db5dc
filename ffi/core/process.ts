/**
 * What the process and the kernel know, where Deno has no call for it.
 * @module
 */
import { GLIB, glib } from "../symbols/glib.ts";
import { LIBC, libc } from "../symbols/libc.ts";
import { C, LAYOUT } from "./abi.ts";
import { addressOf } from "./library.ts";
import { cString, OutPointer, takeString, view } from "./memory.ts";

/** An array that removes each path as it leaves, and that is emptied when the process exits. */
let doomed: Deno.PointerValue = null;

/**
 * Removes a file, or an empty folder, when the returned function is called or else when the process
 * exits. An uncaught error ends Deno with no `unload` event, but through C's `exit`.
 */
export function removeLater(path: string): () => void {
  if (!doomed) {
    doomed = glib.g_ptr_array_new_with_free_func(addressOf(LIBC, "remove"));
    libc.__cxa_atexit(addressOf(GLIB, "g_ptr_array_unref"), doomed, null);
  }
  let name = glib.g_strdup(cString(path));
  glib.g_ptr_array_add(doomed, name);
  return () => {
    if (!name) return;
    glib.g_ptr_array_remove(doomed, name);
    glib.g_free(name);
    name = null;
  };
}

/** Whether the system lets this user write to the file. */
export function mayWrite(path: string): boolean {
  return libc.euidaccess(cString(path), C.W_OK) === 0;
}

/** If SIGHUP is ignored, as under `nohup`, gives a function that makes it ignored again. */
export function ignoredHangUp(): (() => void) | undefined {
  const action = new DataView(new ArrayBuffer(LAYOUT.sigaction.sizeof));
  libc.sigaction(C.SIGHUP, null, action.buffer);
  if (action.getBigUint64(LAYOUT.sigaction.sa_handler, true) !== BigInt(C.SIG_IGN)) {
    return undefined;
  }
  return () => void libc.sigaction(C.SIGHUP, action.buffer, null);
}

/** Has the kernel kill this process when its parent ends, whatever it is stuck in by then. */
export function dieWithParent(): void {
  libc.prctl(C.PR_SET_PDEATHSIG, BigInt(C.SIGKILL));
}

/** Points standard output and error at nothing if their terminal has gone, and says whether it had. */
export function muteLostTerminal(): boolean {
  const errno = view(libc.__errno_location()!);
  const lost = [1, 2].filter((fd) => !libc.isatty(fd) && errno.getInt32() === C.EIO);
  const nothing = lost.length > 0 && libc.fopen(cString("/dev/null"), cString("we"));
  if (nothing) {
    for (const fd of lost) libc.dup2(libc.fileno(nothing), fd);
    libc.fclose(nothing);
  }
  return lost.length > 0;
}

/** What the running kernel calls itself. Its containers share the name, and a restart changes it. */
export function bootId(): string | undefined {
  const text = new OutPointer();
  glib.g_file_get_contents(cString("/proc/sys/kernel/random/boot_id"), text, null, null);
  return takeString(text.value)?.trim();
}
