/**
 * Small questions about files, and plain words for what goes wrong with them.
 * @module
 */
import type { FailureKind } from "../diagnostics/errors.ts";

/** The folder that holds `path`. node:path would add to every script's start-up. */
export function folderOf(path: string): string {
  const end = path.lastIndexOf("/");
  return end < 0 ? "." : path.slice(0, end) || "/";
}

/** What is at `path`, or `undefined` if nothing can be found there. */
export function statIfPresent(path: string, stat = Deno.statSync): Deno.FileInfo | undefined {
  try {
    return stat(path);
  } catch (error) {
    if (error instanceof Deno.errors.NotCapable) throw error;
  }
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
