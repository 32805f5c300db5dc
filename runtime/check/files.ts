/**
 * Checks the files that a plan reads and writes, without touching them.
 * @module
 */
import {
  fileFailure,
  folderOf,
  refuseReadOnly,
  statIfPresent,
  targetOf,
} from "../outputs/files.ts";
import type { Plan, PlannedFile, Problem } from "../plan.ts";

function attempt(
  action: "read" | "write",
  { path, element, origin }: PlannedFile,
  look: () => void,
): Problem[] {
  try {
    look();
    return [];
  } catch (error) {
    return [{ ...fileFailure(action, path, error), element, origin }];
  }
}

/** Deno's permissions do not bind GStreamer: where Deno may not look, the element reports. */
function mayLook(path: string): boolean {
  return Deno.permissions.querySync({ name: "read", path }).state === "granted";
}

function refuseFolder(info?: Deno.FileInfo): void {
  if (info?.isDirectory) throw new Error("Is a directory");
}

/** Each HLS sink would delete the other's segments. */
function sharedPlaylists({ liveSinks }: Plan): Problem[] {
  return liveSinks
    .filter(({ path }, index) => path && liveSinks.findIndex((it) => it.path === path) < index)
    .map(({ path, ...sink }) => ({
      message: `Cannot write "${path}": two sinks write to it. Give each its own playlist.`,
      ...sink,
    }));
}

/** Inputs that are missing, and outputs that have no folder or are named twice. */
export function checkFiles(plan: Plan): Problem[] {
  const { inputs, outputs } = plan;
  const targets = new Set<string>();
  return [
    ...[...Map.groupBy(inputs, ({ path }) => path).values()].map(([first]) => first)
      .filter(({ path }) => mayLook(path)).flatMap((input) =>
        attempt("read", input, () => refuseFolder(Deno.statSync(input.path)))
      ),
    ...outputs.filter(({ path }) => mayLook(folderOf(path))).flatMap((output) =>
      attempt("write", output, () => {
        const existing = statIfPresent(output.path);
        refuseFolder(existing);
        const file = existing && !existing.isFile ? output.path : targetOf(output.path);
        const replaces = output.mode !== "record" && output.mode !== "segments";
        if (replaces && (!existing || existing.isFile)) refuseReadOnly(file);
        const makesFolder = output.mode !== "record" && output.mode !== "replace";
        const target = makesFolder && !statIfPresent(folderOf(file))
          ? file
          : `${Deno.realPathSync(`${folderOf(file)}/.`)}/${file.split("/").at(-1)}`;
        if (targets.has(target)) throw new Error("two sinks write to it. Give each its own file");
        targets.add(target);
      })
    ),
    ...plan.plainOutputs.filter(({ path }) => mayLook(folderOf(path))).flatMap((output) =>
      attempt("write", output, () => {
        Deno.statSync(`${folderOf(output.path)}/.`);
        refuseFolder(statIfPresent(output.path));
      })
    ),
    ...sharedPlaylists(plan),
  ];
}
