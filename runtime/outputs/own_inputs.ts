/**
 * Tells whether a file is one that a pipeline reads, by whatever name.
 * @module
 */
import type { Plan, PlannedElement } from "../plan.ts";

/** The local file that an element's `location` or URI names, if it names one. */
function pathOf({ make, properties: { location, uri } }: PlannedElement): string | undefined {
  const name = "uri" in make ? make.uri : location ?? uri;
  if (typeof name !== "string") return undefined;
  const [, escaped] = /^file:(?:\/\/[^/]*)?(\/[^#]*)/i.exec(name) ?? [];
  if (escaped === undefined) return name;
  try {
    return decodeURIComponent(escaped);
  } catch {
    return escaped;
  }
}

function isSink({ make }: PlannedElement): boolean {
  return "uri" in make ? make.as === "sink" : /sink\d*$/.test(make.factory);
}

/** The names of the files that a plan reads, plain elements included. */
export function pathsRead({ inputs, elements }: Plan): string[] {
  const named = elements.filter((each) => !isSink(each)).flatMap((each) => pathOf(each) ?? []);
  return [...new Set([...inputs.map(({ path }) => path), ...named])];
}

/** Whether two names lead to one ordinary file. */
export function isSameFile(first: string, second: string): boolean {
  try {
    const [a, b] = [Deno.statSync(first), Deno.statSync(second)];
    return a.isFile && a.dev === b.dev && a.ino === b.ino;
  } catch {
    return false;
  }
}
