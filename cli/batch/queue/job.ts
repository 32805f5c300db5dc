/**
 * What passes through Redis. Anyone with access to it may have written there, so all is parsed.
 * @module
 */
import { createHash } from "node:crypto";
import { relative } from "node:path";
import * as z from "zod/mini";
import type { Template } from "../../../dsl/file/template.ts";
import type { CheckedRow } from "../check.ts";
import { failed, type RowResult } from "../result.ts";

/** All that a job holds. */
export const jobData = z.strictObject({
  /** The hash of the pipeline file. */
  file: z.string(),
  /** Each variable's name and value. */
  row: z.array(z.tuple([z.string(), z.string()])),
});
export type JobData = z.output<typeof jobData>;

/** How a job has ended, and the hash of the data that it had. */
export interface Outcome {
  readonly of?: string;
  readonly result: RowResult;
}

const outcome = z.object({
  of: z.string(),
  result: z.object({
    status: z.enum(["made", "skipped", "failed"]),
    outputs: z.array(z.string()),
    warnings: z.array(z.object({ message: z.string(), element: z.optional(z.string()) })),
    error: z.optional(z.object({ kind: z.string(), message: z.string() })),
    elapsed: z.optional(z.number()),
  }),
});

/** A short name for some data. */
export function hashOf(data: unknown): string {
  return createHash("sha256").update(JSON.stringify(data)).digest("hex").slice(0, 32);
}

/** Stands for a file's text with its `--set` values, and names the queue of its rows. */
export function fileHash({ source, given }: Template): string {
  return hashOf([source.text, [...given].sort()]);
}

/** A job goes by its first output, so two that would write one file are never in a queue at once. */
export function jobId({ loaded, outputs }: CheckedRow): string {
  // BullMQ keeps colons, and plain words, for its own keys.
  return `./${relative(loaded.folder, outputs[0]).replace(/[%:]/g, encodeURIComponent)}`;
}

/** Reads what a job returned or threw. BullMQ's own reasons for a failure are plain text. */
export function outcomeOf(text: string): Outcome {
  try {
    return outcome.parse(JSON.parse(text)) as Outcome;
  } catch {
    const message = /^job stalled/.test(text)
      ? "Each worker that took this row was lost before it had finished, so it was given up."
      : `The worker gave no result: ${text}`;
    return { result: failed({ kind: "crash", message }) };
  }
}
