/**
 * A batch on this machine.
 * @module
 */
import type { Template } from "../../dsl/file/template.ts";
import type { Following } from "./command.ts";
import { Pool, type RowOptions } from "./pool.ts";
import type { Rows } from "./rows/mod.ts";
import { checkAll } from "./survey.ts";

/** Checks all rows, and then makes those that are not done, `jobs` at a time. */
export async function runHere(
  template: Template,
  rows: Rows,
  options: RowOptions & { readonly jobs: number },
  following: Following,
): Promise<void> {
  const [{ display, signal }, { jobs, force }] = [following, options];
  await using pool = new Pool(template, options);
  const notDone = await checkAll(rows, (some) => pool.check(some, signal), following, jobs);
  display.begin({ name: rows.name, count: rows.count, toMake: force ? rows.count : notDone });

  const waiting = rows[Symbol.asyncIterator]();
  async function work(): Promise<void> {
    for (let next; !signal.aborted && !(next = await waiting.next()).done;) {
      await display.row(next.value.line, await pool.run(next.value.values, signal));
    }
  }
  await Promise.all(Array.from({ length: jobs }, work));
}
