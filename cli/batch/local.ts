/**
 * A batch on this machine.
 * @module
 */
import type { Template } from "../../dsl/file/template.ts";
import { type CheckedRow, RowChecker } from "./check.ts";
import type { Following } from "./command.ts";
import { Pool, type RowOptions } from "./pool.ts";
import { RowRecord } from "./record.ts";
import type { Rows } from "./rows/mod.ts";
import { checkAll } from "./survey.ts";

/** Checks all rows, and then makes those that are not done, `jobs` at a time. */
export async function runHere(
  template: Template,
  rows: Rows,
  options: RowOptions & { readonly jobs: number },
  { display, signal }: Following,
): Promise<void> {
  const checker = new RowChecker(template);
  let toMake = 0;
  async function each(row: CheckedRow): Promise<void> {
    if (options.force || !(await RowRecord.of(row)).read(options)) toMake++;
  }
  await checkAll(checker, rows, { display, signal, each });
  display.begin({ name: rows.name, count: rows.count, toMake });

  await using pool = new Pool(checker, options);
  const waiting = rows[Symbol.asyncIterator]();
  async function work(): Promise<void> {
    for (let next; !signal.aborted && !(next = await waiting.next()).done;) {
      await display.row(next.value.line, await pool.run(next.value.values, { signal }));
    }
  }
  await Promise.all(Array.from({ length: options.jobs }, work));
}
