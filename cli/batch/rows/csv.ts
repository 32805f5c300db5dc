/**
 * Reads CSV and TSV. The header is the row that names the most variables, which also tells what
 * separates the cells.
 * @module
 */
import { Parser } from "csv-parse";
import type { Columns, Row, Sheet } from "./columns.ts";
import { Mistake, ROW_CHARACTERS } from "./mistake.ts";
import type { Text } from "./text.ts";

const SEPARATORS: ReadonlyMap<string, string> = new Map([
  [",", "comma"],
  [";", "semicolon"],
  ["\t", "tab"],
  ["|", "bar"],
]);
/** No text holds this, so a line is one cell. */
const NO_SEPARATOR = "\0";
/** How many rows that are not empty may stand above the header. */
const MOST_ABOVE = 100;

interface Cells {
  readonly line: number;
  readonly cells: readonly string[];
}

interface Dialect {
  readonly delimiter: string;
  /** A space follows each separator, and is no part of the value. */
  readonly ltrim?: boolean;
}

interface Header extends Cells, Dialect {
  /** How many variables it names. */
  readonly named: number;
  /** How many of its cells hold something. */
  readonly width: number;
  /** It is the first row, or an empty one is above it. */
  readonly standsApart: boolean;
}

const isFilled = (cell: string) => cell.trim() !== "";

function openQuote(line: number): Mistake {
  return new Mistake(
    line,
    'A quote (") opens a value in this row and does not close it. Put the whole value in ' +
      'quotes, and write each quote inside it twice: "5"" nail".',
  );
}

/** The rows that are not empty, from line `first` on. */
async function* records(text: Text, dialect: Dialect, first = 1): AsyncGenerator<Cells> {
  const parsed: { record: string[]; raw: string }[] = [];
  const parser = new Parser({
    delimiter: dialect.delimiter,
    ltrim: dialect.ltrim,
    record_delimiter: "\n",
    relax_column_count: true,
    relax_quotes: true,
    max_record_size: ROW_CHARACTERS,
    raw: true,
    on_record: (record) => void parsed.push(record as never),
  }).on("error", () => {});
  let line = 1;
  function* taken(failure: unknown): Generator<Cells> {
    for (const { record: cells, raw } of parsed.splice(0)) {
      const tall = cells.filter((cell) => cell.includes("\n"));
      // A quote that was left open has run on to one in a later row.
      if (tall.some((cell) => !raw.includes(`"${cell.replaceAll('"', '""')}"`))) {
        throw openQuote(line);
      }
      if (cells.some(isFilled)) yield { line, cells };
      line += tall.join("").split("\n").length;
    }
    if (failure) throw openQuote(line);
  }
  for (let piece of text.pieces()) {
    // The parser is slow on rows that are wider than its first, so it is never given a title.
    for (; line < first && piece.includes("\n"); line++) {
      piece = piece.slice(piece.indexOf("\n") + 1);
    }
    if (line < first) continue;
    yield* taken(await new Promise((done) => parser.write(piece, done)));
  }
  yield* taken(await new Promise((done) => parser.end(done)));
}

/** The first rows, as each separator would cut them, and what stopped the reading of any. */
async function candidates(text: Text, columns: Columns) {
  const declared = /^"?sep=(.)"?[,;\t]*\n/i.exec(text.pieces().next().value)?.[1];
  const found: Header[] = [];
  let failure: Mistake | undefined;
  for (const delimiter of declared ? [declared] : SEPARATORS.keys()) {
    let [count, last] = [0, -1];
    try {
      for await (const { line, cells } of records(text, { delimiter, ltrim: true })) {
        if (declared && line === 1) continue;
        const named = new Set(cells.flatMap((cell) => columns.meant(cell))).size;
        const width = cells.filter(isFilled).length;
        found.push({ line, cells, delimiter, named, width, standsApart: line > last + 1 });
        last = line;
        if (++count > MOST_ABOVE) break;
      }
    } catch (error) {
      if (!(error instanceof Mistake)) throw error;
      failure ??= error;
    }
  }
  return { found, failure };
}

async function findHeader(text: Text, columns: Columns): Promise<Header | undefined> {
  const { found, failure } = await candidates(text, columns);
  const [best, ...others] = found.sort((a, b) =>
    b.named - a.named || b.width - a.width || a.line - b.line || b.cells.length - a.cells.length
  );
  if (!best?.named && failure) throw failure;
  if (!best?.named) return best;
  for (const other of others.filter(({ named, width }) => named === best.named && width > 1)) {
    if (other.line === best.line) {
      const [one, another] = [best, other].map(({ delimiter }) => SEPARATORS.get(delimiter));
      throw new Mistake(
        best.line,
        `The columns could be separated by ${one}s or by ${another}s. Use one of them in the ` +
          `header, or put the line sep=${best.delimiter} above it.`,
      );
    }
    if (other.standsApart && other.width === best.width && `${other.cells}` !== `${best.cells}`) {
      throw new Mistake(
        best.line,
        `Both this line and line ${other.line} could be the header. Keep one table in the file, ` +
          "and remove what is above its header.",
      );
    }
  }
  return best;
}

/** How to read the rows under a header. */
async function dialectOf(text: Text, { line, cells, delimiter }: Header): Promise<Dialect> {
  // A sheet of one column is saved with its commas bare, where the separator is a semicolon.
  if (cells.length === 1) return { delimiter: NO_SEPARATOR };
  for await (const typed of records(text, { delimiter }, line)) {
    const isSpaced = (cell: string, place: number) => cell.startsWith(" ") === place > 0;
    return { delimiter, ltrim: typed.cells.every(isSpaced) };
  }
  return { delimiter };
}

/** Finds the header of a text of separated values. */
export async function csvSheet(text: Text, columns: Columns): Promise<Sheet> {
  const header = await findHeader(text, columns);
  if (!header) return { headings: new Set(), read: () => [] };
  const headings = header.cells.map((cell) => cell.trim());
  const places = [...columns.places(headings, header.line)];
  const dialect = await dialectOf(text, header);
  const separator = SEPARATORS.get(header.delimiter) ?? "separator";
  const isHeaderAgain = (cells: readonly string[]) =>
    header.width > 1 && headings.every((heading, place) => heading === (cells[place] ?? "").trim());
  return {
    headings: new Set(headings.filter(isFilled)),
    headerLine: header.line,
    async *read(doubt): AsyncGenerator<Row | Mistake> {
      let last: Cells | undefined;
      for await (const { line, cells } of records(text, dialect, header.line)) {
        if (line === header.line || isHeaderAgain(cells)) continue;
        last = { line, cells };
        const absent = doubt && places.find(([, at]) => at >= cells.length)?.[0];
        if (absent) {
          doubt(new Mistake(line, `This row ends before "${absent}", which is left empty.`));
        }
        const width = cells.findLastIndex(isFilled) + 1;
        if (width > headings.length) {
          yield new Mistake(
            line,
            `This row has ${width} cells, and the header on line ${header.line} has ` +
              `${headings.length}. Put a value that holds a ${separator} in quotes.`,
          );
        } else {
          yield { line, values: new Map(places.map(([name, at]) => [name, cells[at] ?? ""])) };
        }
      }
      if (last && /^\s*(grand )?(totals?|sum)\W*$/i.test(last.cells.find(isFilled)!)) {
        doubt?.(new Mistake(last.line, "This row looks like a total. Remove it if it is one."));
      }
    },
  };
}
