import { readdirSync } from "node:fs";
import { RowChecker } from "../../cli/batch/check.ts";
import { openTemplate } from "../../cli/batch/command.ts";
import { eventsIn, MAIN, workshop } from "../cli/support.ts";
import { DENO, spawn } from "../support/system.ts";

/** Five tiny frames of a colour. A `pause`, in microseconds, holds each of them up. */
export const CARD = `vars: { color: red, pause: 0 }
from: { color: "\${color}", width: 32, height: 32, duration: 200ms }
steps: { element: identity, sleepTime: "\${pause}" }
to:
  file: out/\${name}.mp4`;

/** A `pause` that no test outlasts. */
export const FOR_EVER = "4000000000";

/** A folder with these files, and with `CARD` as a.yaml unless they have their own. */
export async function studio(files: Record<string, string> = {}) {
  const dir = await workshop({ "a.yaml": CARD, ...files });
  const start = (...args: string[]) => spawn(DENO, [...MAIN, "batch", ...args], { cwd: dir.path });
  return Object.assign(dir, {
    start,
    write: (name: string, text: string) => Deno.writeTextFileSync(dir(name), text),
    /** All that is in out/, hidden or not, but for the records. */
    made(): string[] {
      try {
        return readdirSync(dir("out"), { recursive: true, encoding: "utf8" })
          .filter((name) => !name.includes(".gstpipe-done")).sort();
      } catch {
        return [];
      }
    },
    /** Runs a.yaml on a.csv. `rows` are the events of the rows, in the order of their lines. */
    async batch(...flags: string[]) {
      const { code, stdout, stderr } = await start("a.yaml", "a.csv", "--json", ...flags).result;
      const events = eventsIn(stdout);
      const rows = events.filter(({ event }) => event === "row").sort((a, b) => a.line - b.line);
      return { code, stderr, events, rows, statuses: rows.map(({ status }) => status).join(" ") };
    },
    /** The checker of a pipeline file with this text. */
    async checker(text: string, ...settings: string[]) {
      Deno.writeTextFileSync(dir("b.yaml"), text);
      return new RowChecker(await openTemplate(dir("b.yaml"), settings));
    },
  });
}

/** A row's values. */
export const cells = (row: Record<string, string>) => new Map(Object.entries(row));
