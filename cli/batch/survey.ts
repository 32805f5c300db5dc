/**
 * The check of all rows, before any runs.
 * @module
 */
import type { FileProblem } from "../../dsl/file/source.ts";
import { CheckError, type Problem } from "../../runtime/diagnostics/errors.ts";
import type { Values } from "./check.ts";
import type { Following } from "./command.ts";
import { Remarks } from "./remarks.ts";
import type { Row, Rows } from "./rows/mod.ts";
import type { Verdict } from "./verdict.ts";

/** How many rows are checked in one go. */
const LOT = 100;

/** The line of the row that writes each file, and of the first that reads it. */
class Uses {
  readonly #written = new Map<string, number>();
  readonly #read = new Map<string, number>();

  /** Notes a row's files, and gives its clashes with the rows before it. */
  add({ inputs, outputs }: Verdict, line: number): string[] {
    const clashes: string[] = [];
    const cure = "Rows run in any order, so make it in a batch of its own.";
    for (const [path, file] of inputs) {
      const writer = this.#written.get(file);
      if (writer) clashes.push(`"${path}" is read here, and line ${writer} writes it. ${cure}`);
      this.#read.getOrInsert(file, line);
    }
    for (const [path, file] of outputs) {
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

async function* inLots(rows: Rows): AsyncGenerator<Row[]> {
  const lot: Row[] = [];
  for await (const row of rows) if (lot.push(row) === LOT) yield lot.splice(0);
  if (lot.length > 0) yield lot;
}

/**
 * Has `check` look at every row, in `atOnce` lots at a time. Gives how many rows are not done.
 *
 * @throws {CheckError} With the mistakes of all rows, each led by its line.
 */
export async function checkAll(
  rows: Rows,
  check: (lot: readonly Values[]) => Promise<readonly Verdict[]>,
  { display, signal }: Following,
  atOnce = 1,
): Promise<number> {
  const [uses, mistakes] = [new Uses(), new Remarks(rows.name)];
  const asked: { lot: Row[]; verdicts: Promise<readonly Verdict[]> }[] = [];
  let [count, notDone] = [0, 0];

  async function takeOldest(): Promise<void> {
    const { lot, verdicts } = asked.shift()!;
    for (const [index, verdict] of (await verdicts).entries()) {
      const { line } = lot[index];
      for (const text of [...verdict.mistakes, ...uses.add(verdict, line)]) {
        mistakes.add(line, text);
      }
      if (!verdict.isDone) notDone++;
    }
    await display.checked(count += lot.length, rows.count);
    signal.throwIfAborted();
  }

  for await (const lot of inLots(rows)) {
    const verdicts = check(lot.map(({ values }) => values));
    // It is looked at in its turn, unless an earlier one has failed.
    verdicts.catch(() => {});
    if (asked.push({ lot, verdicts }) === atOnce) await takeOldest();
  }
  while (asked.length > 0) await takeOldest();
  const problems: (Problem | FileProblem)[] = mistakes.list("mistakes")
    .map((remark) => ({ ...remark, file: rows.name }));
  if (problems.length > 0) throw new CheckError(problems);
  return notDone;
}
