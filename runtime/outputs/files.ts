/**
 * Small questions about files, and plain words for what goes wrong with them.
 * @module
 */
import { mayWrite } from "../../ffi/core/process.ts";
import type { FailureKind } from "../diagnostics/errors.ts";

/** The folder that holds `path`. node:path would add to every script's start-up. */
export function folderOf(path: string): string {
  const end = path.lastIndexOf("/");
  return end < 0 ? "." : path.slice(0, end) || "/";
}

/** The last part of `path`. */
export function nameOf(path: string): string {
  return path.slice(path.lastIndexOf("/") + 1);
}

/** What is at `path`, or `undefined` if nothing can be found there. */
export function statIfPresent(path: string, stat = Deno.statSync): Deno.FileInfo | undefined {
  try {
    return stat(path);
  } catch (error) {
    if (error instanceof Deno.errors.NotCapable) throw error;
  }
}

/** Whether nothing is at `path`. A shared disk that fails to answer once has not lost the file. */
export function isGone(path: string): boolean {
  try {
    Deno.lstatSync(path);
    return false;
  } catch (error) {
    return error instanceof Deno.errors.NotFound || error instanceof Deno.errors.NotADirectory;
  }
}

/** Linux follows no more links than this. */
const MOST_LINKS = 40;

/** The name that `path` leads to through any symbolic links, whether or not a file has it yet. */
export function targetOf(path: string): string {
  for (let left = MOST_LINKS; left > 0 && statIfPresent(path, Deno.lstatSync)?.isSymlink; left--) {
    const next = Deno.readLinkSync(path);
    path = next.startsWith("/") || !path.includes("/") ? next : `${folderOf(path)}/${next}`;
  }
  return path;
}

/**
 * Throws if what is at `target` must not be replaced. A rename asks only for the right to write to
 * the folder, and root has every right, so the file's own mode is looked at too.
 */
export function refuseReadOnly(target: string): void {
  const info = statIfPresent(target, Deno.lstatSync);
  if (info?.isSymlink) throw new Error("its links lead in a circle. Name another file");
  if (info?.isFile && !(info.mode! & 0o222 && mayWrite(target))) {
    throw new Error("The file is read-only");
  }
}

/** How the names of one run's temporary files begin. */
export function partPrefix(id: string): string {
  return `.gstpipe-${id}-`;
}

/** The cure where Deno may not use a folder. An output's temporary file needs the whole folder. */
export const FOLDER_FLAGS =
  "Run with --allow-read=FOLDER, and for an output --allow-write=FOLDER too";

/** The system's words, the kind of failure, and the cause and cure for reading and for writing. */
const CAUSES: readonly (readonly [RegExp, FailureKind, string, string?])[] = [
  [
    /No such file|Not a directory/i,
    "not-found",
    "there is no such file. Check the path",
    "its folder does not exist. Make the folder first",
  ],
  [/Is a directory/i, "other", "it is a folder. Name a file"],
  [
    /Permission denied|Operation not permitted/i,
    "permission",
    "permission is denied. Make it readable for this user",
    "permission is denied. Choose a folder that this user may write to",
  ],
  [/Too many open files/i, "other", "too many files are open. Raise the limit with ulimit -n"],
  [
    /The file is read-only/,
    "permission",
    "it is read-only. Make it writable, or name another file",
  ],
  [/Read-only file system/i, "permission", "the disk is read-only. Choose another folder"],
  [
    /No space left|quota exceeded/i,
    "disk-full",
    "the disk is full. Free some space, or write elsewhere",
  ],
  [
    /File too large/i,
    "disk-full",
    "it has outgrown the limit on a file's size. Write to another disk",
  ],
  [
    /Requires (read|write) access/,
    "permission",
    "Deno may not. Run with --allow-read=FOLDER",
    `Deno may not. ${FOLDER_FLAGS}`,
  ],
];

/** The cause and cure of a system error, if it is a common one. */
export function fileCause(
  action: "read" | "write",
  text: string,
): { kind: FailureKind; words: string } | undefined {
  const [, kind, reading, writing] = CAUSES.find(([pattern]) => pattern.test(text)) ?? [];
  return kind && { kind, words: (action === "write" && writing) || reading! };
}

/** Why `path` cannot be read or written, given the error from trying. */
export function fileFailure(
  action: "read" | "write",
  path: string,
  error: unknown,
): { message: string; kind: FailureKind } {
  const text = (error instanceof Error ? error.message : String(error)).replace(
    / \(os error.*/s,
    "",
  );
  const { kind = "other", words = text } = fileCause(action, text) ?? {};
  return { kind, message: `Cannot ${action} "${path}": ${words}.` };
}
