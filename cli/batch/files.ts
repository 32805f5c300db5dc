/**
 * The files that a row reads and writes.
 * @module
 */
import { basename, dirname, join, resolve } from "node:path";
import { statIfPresent, targetOf } from "../../runtime/outputs/files.ts";
import { isSink, matchOf, pathOf, pathsRead } from "../../runtime/outputs/own_inputs.ts";
import type { Plan, PlannedFile, Problem } from "../../runtime/plan.ts";

/** Whatever in a plan is not a file that is finished by the end of the run. */
export function unfitForBatch(plan: Plan): Problem[] {
  const { outputs, plainOutputs, liveSinks, elements } = plan;
  const isKnown = (origin?: object) =>
    [...outputs, ...plainOutputs, ...liveSinks].some((each) => each.origin === origin);
  const unfinished = outputs.filter(({ mode }) => mode !== "replace" && mode !== "series");
  const problems = [
    ...[...liveSinks, ...unfinished].map(({ origin }) => ({
      origin,
      message: "This output is live, or is written over and over, and a batch makes only files " +
        'that get finished. Give it a source that is not live, or use "gstpipe run".',
    })),
    ...elements.filter((each) => isSink(each) && pathOf(each).length > 0 && !isKnown(each.origin))
      .map(({ origin }) => ({
        origin,
        message: 'A batch cannot tell which files this sink writes. Use "file" or "pictures".',
      })),
  ];
  if (problems.length > 0 || outputsOf(plan).length > 0) return problems;
  return [{ message: 'The pipeline writes no file. Give it one, as in "file: out/${name}.mp4".' }];
}

/** The files and the patterns of pictures that a plan writes. */
export function outputsOf({ outputs, plainOutputs }: Plan): PlannedFile[] {
  return [...outputs, ...plainOutputs];
}

/** The files that a plain element's pattern, such as `%03d.png`, stands for. */
function matches(pattern: string): string[] {
  const folder = dirname(pattern);
  try {
    return [...Deno.readDirSync(folder)].map(({ name }) => `${folder}/${name}`)
      .filter((path) => matchOf(pattern, path) === path).sort();
  } catch {
    // The element will tell what is wrong with the folder.
    return [];
  }
}

/** The local files that a plan reads. */
export function inputsOf(plan: Plan): string[] {
  return [...pathsRead(plan)].map((path) => resolve(path))
    .flatMap((path) => /[*?%]/.test(basename(path)) && !statIfPresent(path) ? matches(path) : path);
}

function realPathOf(path: string): string {
  try {
    return Deno.realPathSync(path);
  } catch {
    return dirname(path) === path ? path : join(realPathOf(dirname(path)), basename(path));
  }
}

/** One name for a file, through whatever links it is reached, and whether or not it exists yet. */
export function identityOf(path: string): string {
  return realPathOf(targetOf(path));
}

/** Whether a file stands where the folder of `path`, or one above that, would have to be made. */
export function fileInTheWay(path: string): string | undefined {
  const folder = dirname(path);
  const found = statIfPresent(folder);
  if (found) return found.isDirectory ? undefined : folder;
  return folder === path ? undefined : fileInTheWay(folder);
}
