/**
 * What becomes of a row, as plain data that can pass between processes and machines.
 * @module
 */
import {
  CheckError,
  exactMessage,
  type FailureKind,
  PipelineError,
} from "../../runtime/diagnostics/errors.ts";
import type { Warning } from "../../runtime/mod.ts";

/** Why a row failed. `timeout` and `crash` are a batch's own kinds. */
export interface RowError {
  readonly kind: FailureKind | "timeout" | "crash";
  readonly message: string;
}

/** `skipped`: it was done already, and the warnings are those that it had then. */
export interface RowResult {
  readonly status: "made" | "skipped" | "failed";
  readonly outputs: readonly string[];
  readonly warnings: readonly Warning[];
  readonly error?: RowError;
  /** In milliseconds. */
  readonly elapsed?: number;
}

/** The result of a row that has failed. */
export function failed(error: RowError, warnings: readonly Warning[] = []): RowResult {
  return { status: "failed", outputs: [], warnings, error };
}

/** The facts of a foreseen error. Any other is thrown on. */
export function rowErrorOf(error: unknown): RowError {
  if (!(error instanceof PipelineError)) throw error;
  const message = error instanceof CheckError
    ? error.problems.map(({ message }) => message).join("\n")
    : exactMessage(error);
  return { kind: error.kind, message };
}
