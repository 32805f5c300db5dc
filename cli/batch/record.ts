/**
 * The record of what is done: one small file for each row, in a hidden folder beside the row's
 * first output and named after it. So it does not matter where a row stands in its table, or which
 * batch or machine made it, and no two rows write to one file.
 *
 * It is written once the outputs are in place. One that is cut short does not parse, and one that
 * is stale does not match its outputs, so either way the row is made again.
 * @module
 */
import { hash } from "node:crypto";
import { basename, dirname, join, relative, resolve } from "node:path";
import * as z from "zod/mini";
import { PipelineError } from "../../runtime/diagnostics/errors.ts";
import type { Warning } from "../../runtime/mod.ts";
import { makeFolderLike } from "../../runtime/outputs/claim.ts";
import { fileFailure, statIfPresent } from "../../runtime/outputs/files.ts";
import type { CheckedRow } from "./check.ts";

const FOLDER = ".gstpipe-done";
const VERSION = 1;

const stored = z.object({
  version: z.literal(VERSION),
  /** Of the pipeline as the row fills it in, and of its inputs. */
  digest: z.string(),
  /** Paths start from the folder of the first output. Times are milliseconds since 1970. */
  outputs: z.array(z.object({ path: z.string(), size: z.number(), modified: z.number() }))
    .check(z.minLength(1)),
  warnings: z.array(z.object({ message: z.string(), element: z.optional(z.string()) })),
});

/** What a row has come to. */
export interface Made {
  readonly outputs: readonly string[];
  readonly warnings: readonly Warning[];
}

/** `crypto.subtle` goes to another thread for each, which would double the time of a check. */
const sha256 = (text: string) => hash("sha256", text);

function stampOf(path: string): { size?: number; modified?: number } {
  const info = statIfPresent(path);
  return { size: info?.size, modified: info?.mtime?.getTime() };
}

/** Machines may have the shared folder in different places, so its own path does not count. */
function digestOf({ loaded: { graph, folder }, inputs }: CheckedRow): string {
  const stamps = inputs.map((path) => {
    const info = statIfPresent(path);
    // Unlike `mtime`, `ctime` is not carried over when another file is put in this one's place.
    return [path, info?.size, info?.mtime?.getTime(), info?.ctime?.getTime()];
  });
  const start = join(folder, "/");
  const portable = (_: string, value: unknown) =>
    typeof value === "string" && value.startsWith(start) ? [value.slice(start.length)] : value;
  return sha256(JSON.stringify([graph, stamps], portable));
}

/** The record of one row. */
export class RowRecord {
  readonly #folder: string;
  readonly #path: string;
  readonly #digest: string;

  private constructor(row: CheckedRow) {
    const [first] = row.outputs;
    this.#folder = dirname(first);
    this.#path = `${this.#folder}/${FOLDER}/${sha256(basename(first)).slice(0, 32)}.json`;
    this.#digest = digestOf(row);
  }

  /** Looks at the inputs now, so that one which changes while the row runs counts as changed. */
  static of(row: CheckedRow): RowRecord {
    return new RowRecord(row);
  }

  /** What the row made, if nothing has changed since. A `strict` run takes none with a warning. */
  read({ strict }: { readonly strict: boolean }): Made | undefined {
    let record: z.output<typeof stored>;
    try {
      record = stored.parse(JSON.parse(Deno.readTextFileSync(this.#path)));
    } catch {
      return undefined;
    }
    const { digest, outputs, warnings } = record;
    if (digest !== this.#digest || (strict && warnings.length > 0)) return undefined;
    const paths = outputs.map(({ path }) => resolve(this.#folder, path));
    const areUntouched = outputs.every(({ size, modified }, index) => {
      const now = stampOf(paths[index]);
      return now.size === size && now.modified === modified;
    });
    return areUntouched ? { outputs: paths, warnings } : undefined;
  }

  /** Takes the row for not done, until `write` says otherwise. */
  erase(): void {
    try {
      Deno.removeSync(this.#path);
    } catch { /* There is none, or `write` will tell what is wrong. */ }
  }

  /** Notes that the row is done. */
  write({ outputs, warnings }: Made): void {
    const files = outputs.map((path) => ({ path: relative(this.#folder, path), ...stampOf(path) }));
    const record = { version: VERSION, digest: this.#digest, outputs: files, warnings };
    try {
      makeFolderLike(dirname(this.#path), Deno.statSync(this.#folder));
      Deno.writeTextFileSync(this.#path, `${JSON.stringify(record)}\n`);
    } catch (cause) {
      const { message, kind } = fileFailure("write", this.#path, cause);
      throw new PipelineError(`The row was made, but cannot be noted as done. ${message}`, {
        kind,
        cause,
      });
    }
  }
}
