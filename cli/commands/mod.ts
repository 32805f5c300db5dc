/**
 * The table of commands.
 * @module
 */
import type { Command } from "../common/command.ts";

type Entry = readonly [summary: string, load: () => Promise<{ command: Command }>];

/** Every command, with its line in the overview. Each is loaded only when it is used. */
export const COMMANDS: ReadonlyMap<string, Entry> = new Map<string, Entry>([
  ["run", ["Run a pipeline file", () => import("./run.ts")]],
  ["batch", ["Run a file once for each row of a table", () => import("./batch.ts")]],
  ["worker", ["Run the rows that a batch sends to a queue", () => import("./worker.ts")]],
  ["check", ["Find the mistakes in pipeline files", () => import("./check.ts")]],
  ["print", ["Print a file's gst-launch-1.0 line", () => import("./print.ts")]],
  ["import", ["Turn a gst-launch-1.0 line into a file", () => import("./import.ts")]],
  ["still", ["Make a video of one picture", () => import("./still.ts")]],
  ["probe", ["Show the length and tracks of media", () => import("./probe.ts")]],
  ["inspect", ["Search the elements, or describe one", () => import("./inspect.ts")]],
  ["graph", ["Draw a file's pipeline", () => import("./graph.ts")]],
  ["schema", ["Print the JSON Schema of pipeline files", () => import("./schema.ts")]],
  ["types", ["Write types for this machine's plugins", () => import("./types.ts")]],
  ["doctor", ["Show what this machine has and lacks", () => import("./doctor.ts")]],
]);
