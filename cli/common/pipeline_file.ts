/**
 * The pipeline file that a command is given, with its `--set` options.
 * @module
 */
import { loadSource, readAt } from "../../dsl/file/load.ts";
import { type Loaded, locate } from "../../dsl/file/places.ts";
import type { Source } from "../../dsl/file/source.ts";
import { readSource } from "../../dsl/file/text.ts";
import { UsageError } from "./command.ts";

/** The option that sets a variable. */
export const SET = {
  value: "NAME=VALUE",
  many: true,
  help: "Set one of the file's variables; may be repeated",
} as const;

/** The variables of `--set` options. Of two with one name, the later counts. */
export function variables(settings: readonly string[]): Map<string, string> {
  return new Map(settings.map((setting) => {
    const [, name, value] = /^([^=]+)=(.*)$/s.exec(setting) ?? [];
    if (name) return [name, value];
    throw new UsageError('--set needs a name, "=" and a value, as in --set title=Hello.');
  }));
}

/** The text of a file, or of standard input for `-`, and the folder that its paths start from. */
export async function readFile(path: string): Promise<{ source: Source; folder: string }> {
  if (path !== "-") return await readAt(path);
  return { source: await readSource("<stdin>", () => Deno.stdin.readable), folder: Deno.cwd() };
}

/** Loads a file, or standard input for `-`, and traces the errors of `work` back to it. */
export async function withFile<T>(
  path: string,
  given: ReadonlyMap<string, string>,
  work: (loaded: Loaded) => T | Promise<T>,
): Promise<T> {
  const { source, folder } = await readFile(path);
  const loaded = await loadSource(source, folder, given);
  try {
    return await work(loaded);
  } catch (error) {
    throw locate(error, loaded);
  }
}
