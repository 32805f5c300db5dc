/**
 * Reads a file of rows: CSV, TSV, JSON or JSON Lines, as spreadsheets save them.
 * @module
 */
import { quoted } from "../../../dsl/file/wording.ts";
import { CheckError } from "../../../runtime/diagnostics/errors.ts";
import { Columns, type Row, type Sheet, type Variable } from "./columns.ts";
import { csvSheet } from "./csv.ts";
import { isJson, jsonSheet } from "./json.ts";
import { Mistake } from "./mistake.ts";
import { Text } from "./text.ts";

export type { Row, Variable };

const MOST_MISTAKES = 20;
const MOST_WARNINGS = 5;

/** The rows of a file. Each `for await` reads them anew, gives the same, and holds only a few. */
export interface Rows extends AsyncIterable<Row>, Disposable {
  /** What messages call the file. */
  readonly name: string;
  /** How many rows there are. A header alone has none. */
  readonly count: number;
  /** Sentences about misspelt columns and doubtful rows, each led by the file's name. */
  readonly warnings: readonly string[];
}

/** What is wrong with a row's values, whatever the pipeline does with them. */
function mistakesIn({ line, values }: Row, text: Text, columns: Columns): Mistake[] {
  return columns.variables.flatMap(({ name, required }) => {
    const value = values.get(name);
    if (value === undefined) {
      const message = `This row has no "${name}", and that variable has no default. Add it.`;
      return required ? [new Mistake(line, message)] : [];
    }
    const doubt = text.doubtAbout(value);
    return doubt ? [new Mistake(line, `${quoted(value)} ${doubt}. Save the file as UTF-8.`)] : [];
  });
}

/** Reads every row once, to count them and to find what is wrong. */
async function survey(sheet: Sheet, text: Text, columns: Columns) {
  const [inRows, doubts]: Mistake[][] = [[], []];
  const doubt = (warning: Mistake) => doubts.length < MOST_WARNINGS && doubts.push(warning);
  let [count, more] = [0, 0];
  const note = (mistake: Mistake) => inRows.length < MOST_MISTAKES ? inRows.push(mistake) : more++;
  try {
    for await (const row of sheet.read(doubt)) {
      if (row instanceof Mistake) note(row);
      else {
        count++;
        mistakesIn(row, text, columns).forEach(note);
      }
    }
  } catch (error) {
    if (!(error instanceof Mistake)) throw error;
    inRows.push(error);
  }
  if (more > 0) inRows.push(new Mistake(undefined, `There are ${more} more mistakes in its rows.`));
  if (count === 0 && sheet.headerLine === undefined) {
    const empty = new Mistake(undefined, "This file has no header and no rows.");
    return { count, warnings: [], mistakes: inRows.length > 0 ? inRows : [empty] };
  }
  // A column that is missing would be a mistake in every row.
  const { mistakes, warnings } = columns.lacking(sheet);
  return {
    count,
    warnings: [...warnings, ...doubts],
    mistakes: mistakes.length > 0 ? mistakes : inRows,
  };
}

/**
 * Opens a file of rows, or standard input for `-`. Columns that are none of the `variables` are
 * left out. An empty cell is an empty value.
 *
 * @throws {CheckError} With every mistake in the file's form, so that reading the rows cannot fail.
 */
export async function openRows(path: string, variables: readonly Variable[]): Promise<Rows> {
  const name = path === "-" ? "<stdin>" : path;
  const worded = ({ line, message }: Mistake) => `${name}${line ? `:${line}` : ""}: ${message}`;
  const refusal = (mistakes: readonly Mistake[]) =>
    new CheckError(mistakes.map((mistake) => ({ message: worded(mistake) })));
  let text: Text | undefined;
  try {
    text = await Text.open(path);
    const columns = new Columns(variables);
    const sheet = isJson(name, text) ? jsonSheet(text, columns) : await csvSheet(text, columns);
    const { count, mistakes, warnings } = await survey(sheet, text, columns);
    if (mistakes.length > 0) throw refusal(mistakes);
    return {
      name,
      count,
      warnings: warnings.map(worded),
      async *[Symbol.asyncIterator]() {
        yield* sheet.read() as AsyncIterable<Row>;
      },
      [Symbol.dispose]: () => text![Symbol.dispose](),
    };
  } catch (error) {
    text?.[Symbol.dispose]();
    throw error instanceof Mistake ? refusal([error]) : error;
  }
}
