/**
 * The check of all rows, before any runs.
 * @module
 */
import type { FileProblem } from "../../dsl/file/source.ts";
import { CheckError, type Problem } from "../../runtime/diagnostics/errors.ts";
import type { CheckedRow, RowChecker } from "./check.ts";
import type { Display } from "./display.ts";
import { identityOf } from "./files.ts";
import { Remarks } from "./remarks.ts";
import type { Row, Rows } from "./rows/mod.ts";

/** The line of the row that writes each file, and of the first that reads it. */
class Uses {
  readonly #written = new Map<string, number>();
  readonly #read = new Map<string, number>();

  /** Notes a row's files, and gives its clashes with the rows before it. */
  add({ inputs, outputs }: CheckedRow, line: number): string[] {
    const clashes: string[] = [];
    const cure = "Rows run in any order, so make it in a batch of its own.";
    for (const path of inputs) {
      const file = identityOf(path);
      const writer = this.#written.get(file);
      if (writer) clashes.push(`"${path}" is read here, and line ${writer} writes it. ${cure}`);
      this.#read.getOrInsert(file, line);
    }
    for (const path of outputs) {
      const file = identityOf(path);
      const [writer, reader] = [this.#written.get(file), this.#read.get(file)];
      if (reader) clashes.push(`"${path}" is written here, and line ${reader} reads it. ${cure}`);
      if (!writer) this.#written.set(file, line);
      else {
        clashes.push(
          `"${path}" is also the output of line ${writer}. Give each row its own, with a ` +
            "variable in the output's name that differs from row to row.",
        );
      }
    }
    return clashes;
  }
}

/** What the check of all rows tells, and what stops it. */
export interface SurveyOptions {
  readonly display: Display;
  readonly signal: AbortSignal;
  /** Is given each row that has no mistake. */
  each?(checked: CheckedRow, row: Row): unknown;
}

/** @throws {CheckError} With the mistakes of all rows, each led by its line. */
export async function checkAll(
  checker: RowChecker,
  rows: Rows,
  { display, signal, each }: SurveyOptions,
): Promise<void> {
  const [uses, mistakes] = [new Uses(), new Remarks(rows.name)];
  let count = 0;
  for await (const row of rows) {
    signal.throwIfAborted();
    try {
      const checked = await checker.check(row.values);
      for (const clash of uses.add(checked, row.line)) mistakes.add(row.line, clash);
      await each?.(checked, row);
    } catch (error) {
      if (!(error instanceof CheckError)) throw error;
      for (const { message } of error.problems) mistakes.add(row.line, message);
    }
    await display.checked(++count, rows.count);
  }
  const problems: (Problem | FileProblem)[] = mistakes.list("mistakes")
    .map((remark) => ({ ...remark, file: rows.name }));
  if (problems.length > 0) throw new CheckError(problems);
}
