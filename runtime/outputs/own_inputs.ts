/**
 * Tells whether a file is one that a pipeline reads, by whatever name.
 * @module
 */
import { isRegularFile, realPath } from "../../ffi/core/directories.ts";
import type { Plan, PlannedElement, Problem } from "../plan.ts";
import { folderOf, nameOf } from "./files.ts";

/** Whether two names lead to one ordinary file, as far as the permissions let that be known. */
function isSameFile(first: string, second: string): boolean {
  // A look that is not granted would prompt.
  const may = (asked: Deno.PermissionDescriptor) =>
    Deno.permissions.querySync(asked).state === "granted";
  try {
    if (may({ name: "read", path: first }) && may({ name: "read", path: second })) {
      const [a, b] = [Deno.statSync(first), Deno.statSync(second)];
      return a.isFile && a.dev === b.dev && a.ino === b.ino;
    }
  } catch (error) {
    if (!(error instanceof Deno.errors.NotCapable)) return false;
  }
  if (!may({ name: "ffi" })) return first === second;
  return isRegularFile(first) && realPath(first) === realPath(second);
}

/** The path that a location stands for, or `undefined` if it is an address elsewhere. */
export function localPath(location: string): string | undefined {
  const [, escaped] = /^file:(?:\/\/[^/]*)?(\/[^#]*)/i.exec(location) ?? [];
  if (escaped === undefined) return /^\w+:\/\//.test(location) ? undefined : location;
  try {
    return decodeURIComponent(escaped);
  } catch {
    return escaped;
  }
}

/** The local file that an element is told to open, if any. */
export function pathOf({ make, properties: { location, uri, fd = 0 } }: PlannedElement): string[] {
  if ("factory" in make && make.factory === "fdsrc") return [`/dev/fd/${fd}`];
  const name = "uri" in make ? make.uri : location ?? uri;
  const path = typeof name === "string" && localPath(name);
  return path ? [path] : [];
}

/** Whether an element ends a chain, as far as its name tells. */
export function isSink({ make }: PlannedElement): boolean {
  return "uri" in make ? make.as === "sink" : /sink\d*$/.test(make.factory);
}

/** The names of the files that a plan reads, plain elements included. */
export function pathsRead({ inputs, elements }: Plan): Set<string> {
  const named = elements.filter((each) => !isSink(each)).flatMap(pathOf);
  return new Set([...inputs.map(({ path }) => path), ...named]);
}

/** The file that a pattern such as `part*.mp4` or `%03d.png` has under the name of `path`, if any. */
export function matchOf(pattern: string, path: string): string {
  const wildcards = nameOf(pattern).replace(/[.+^${}()|[\]\\]/g, "\\$&")
    .replace(/\?/g, ".").replace(/\*+/g, ".*").replace(/%\d*[diu]/g, "\\d+");
  const matches = new RegExp(`^${wildcards}$`, "s").test(nameOf(path));
  return matches ? `${folderOf(pattern)}/${nameOf(path)}` : pattern;
}

/** Whether the plan reads the ordinary file at `path`. */
export function reads(plan: Plan, path: string): boolean {
  return [...pathsRead(plan)].some((input) =>
    isSameFile(input, path) || (/[*?%]/.test(input) && isSameFile(matchOf(input, path), path))
  );
}

/**
 * The sinks that would empty an input by opening it. Those of `sink.file` count only `asPrinted`,
 * since a run gives them other names.
 */
export function emptiedInputs(plan: Plan, { asPrinted = false } = {}): Problem[] {
  return plan.elements.filter(isSink).flatMap((sink) => {
    const isOurs = plan.outputs.some(({ origin }) => origin === sink.origin);
    const cure = isOurs ? "use gstpipe run" : "use sink.file";
    const paths = asPrinted || !isOurs ? pathOf(sink) : [];
    return paths.filter((path) => reads(plan, path)).map((path) => ({
      message: `"${path}" is both read and written, so it would be emptied before it is read. ` +
        `Write to another file, or ${cure}, which replaces it only at the end.`,
      origin: sink.origin,
    }));
  });
}
