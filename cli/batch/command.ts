/**
 * What the commands that run rows share: their options, their signals and their exit code.
 * @module
 */
import { Template } from "../../dsl/file/template.ts";
import { underSignals } from "../../runtime/session/signals.ts";
import { durationOf, UsageError } from "../common/command.ts";
import { reportFailure } from "../common/failure.ts";
import { readFile, SET, variables } from "../common/pipeline_file.ts";
import { PLAY_OPTIONS } from "../run/play.ts";
import { Display, type DisplayOptions } from "./display.ts";

const MOST_JOBS = 1024;

/** The options of every command that runs rows. */
export const ROW_OPTIONS = {
  set: { ...SET, help: "Set a variable for all rows, in place of a column; may be repeated" },
  jobs: { short: "j", value: "COUNT", help: "How many rows run at once; the cores by default" },
  timeout: { value: "TIME", help: "How long one row may take, such as 2m" },
  strict: { help: "Fail a row at its first warning, and replace none of its files" },
  json: PLAY_OPTIONS.json,
  quiet: PLAY_OPTIONS.quiet,
} as const;

/** The values of `--jobs` and `--timeout`, the latter in milliseconds. */
export function limitsOf(
  { jobs = String(navigator.hardwareConcurrency), timeout }: { jobs?: string; timeout?: string },
): { jobs: number; timeout?: number } {
  if (!/^[1-9]\d*$/.test(jobs) || Number(jobs) > MOST_JOBS) {
    throw new UsageError(`--jobs must be a whole number from 1 to ${MOST_JOBS}.`);
  }
  return { jobs: Number(jobs), timeout: durationOf("timeout", timeout) };
}

/** Reads the pipeline file, with its `--set` options. */
export async function openTemplate(path: string, settings: readonly string[]): Promise<Template> {
  const given = variables(settings);
  const { source, folder } = await readFile(path);
  return new Template(source, folder, given);
}

/** What `work` is given by {@link follow}. */
export interface Following {
  readonly display: Display;
  /** Aborts at SIGINT, SIGTERM or SIGHUP. The process exits when `work` has ended. */
  readonly signal: AbortSignal;
}

/** Does `work`, and closes the display. Gives the exit code. A second signal exits at once. */
export function follow(
  options: DisplayOptions,
  work: (following: Following) => Promise<void>,
): Promise<number> {
  const display = new Display(options);
  const interrupted = new AbortController();
  const { signal } = interrupted;
  const stop = () => {
    display.tell({ event: "stopping" });
    interrupted.abort();
  };
  return underSignals({ stop, abandon: () => Deno.exit(130) }, async () => {
    try {
      await work({ display, signal });
    } catch (error) {
      if (error !== signal.reason) {
        display.fail(error as Error);
        if (error instanceof UsageError) throw error;
        return reportFailure(error);
      }
    }
    return display.end(signal.aborted);
  });
}
