/**
 * What the check of a row has found, as plain data that can pass between processes.
 * @module
 */
import { CheckError } from "../../runtime/diagnostics/errors.ts";
import type { RowChecker, Values } from "./check.ts";
import { identityOf } from "./files.ts";
import { RowRecord } from "./record.ts";

/** A file's path, and the name that it has in common with all other paths to it. */
type Known = readonly [path: string, identity: string];

/** A row's mistakes, or else its files. */
export interface Verdict {
  readonly mistakes: readonly string[];
  readonly inputs: readonly Known[];
  readonly outputs: readonly Known[];
  readonly isDone: boolean;
}

/** Checks some rows. */
export async function verdictsOn(
  checker: RowChecker,
  rows: readonly Values[],
  options: { readonly strict: boolean },
): Promise<Verdict[]> {
  const known = (path: string): Known => [path, identityOf(path)];
  const verdicts: Verdict[] = [];
  for (const values of rows) {
    try {
      const row = await checker.check(values);
      const [inputs, outputs] = [row.inputs.map(known), row.outputs.map(known)];
      verdicts.push({ mistakes: [], inputs, outputs, isDone: !!RowRecord.of(row).read(options) });
    } catch (error) {
      if (!(error instanceof CheckError)) throw error;
      const mistakes = error.problems.map(({ message }) => message);
      verdicts.push({ mistakes, inputs: [], outputs: [], isDone: false });
    }
  }
  return verdicts;
}
