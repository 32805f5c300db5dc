/**
 * Numbered files, which a run writes into a hidden folder and moves out of it when it has succeeded.
 * @module
 */
import type { Warning } from "../diagnostics/warnings.ts";
import { folderOf, nameOf, statIfPresent } from "./files.ts";

/** Makes the folder of `pattern` if it is missing. It is removed again if it is left empty. */
export function makeFolder(pattern: string, stack: DisposableStack): void {
  const folder = folderOf(pattern);
  if (statIfPresent(folder)) return;
  makeFolder(folder, stack);
  Deno.mkdirSync(folder, { recursive: true });
  stack.defer(() => {
    try {
      Deno.removeSync(folder);
    } catch { /* It holds the files. */ }
  });
}

/** The files that were written as `staged` for the sake of `pattern`, in order. */
export function membersOf(pattern: string, staged: string): { path: string; written: string }[] {
  const folder = folderOf(staged);
  return [...Deno.readDirSync(folder)].map(({ name }) => name).sort().map((name) => ({
    path: pattern.slice(0, -nameOf(pattern).length) + name,
    written: `${folder}/${name}`,
  }));
}

/** Tells of an earlier, longer series, whose end would be taken for part of this one. */
export function leftOver(pattern: string, staged: string): Warning[] {
  const members = membersOf(pattern, staged);
  const parts = nameOf(pattern).split("{n}");
  const digits = (nameOf(members[0].path).length - parts.join("").length) / (parts.length - 1);
  const next = pattern.slice(0, -nameOf(pattern).length) +
    parts.join(String(members.length + 1).padStart(digits, "0"));
  const message = `"${next}" and any pictures after it are left from an earlier run: this one ` +
    `wrote ${members.length}. Remove them, or write to an empty folder.`;
  return statIfPresent(next) ? [{ message }] : [];
}
