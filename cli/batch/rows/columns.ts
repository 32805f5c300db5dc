/**
 * Says which column is which variable.
 * @module
 */
import { quoted } from "../../../dsl/file/wording.ts";
import { nearest } from "../../../runtime/diagnostics/suggest.ts";
import { Mistake } from "./mistake.ts";

/** A variable of the pipeline file. */
export interface Variable {
  readonly name: string;
  /** It has no default, so the rows must give it. */
  readonly required: boolean;
}

/** One run of the pipeline file. */
export interface Row {
  /** The line on which it starts, counted from 1. */
  readonly line: number;
  /** Its values as they were typed, by the names of the variables and in their order. */
  readonly values: ReadonlyMap<string, string>;
}

/** A file of rows in one format. */
export interface Sheet {
  /** The names of its columns. Those of JSON are known once it has been read. */
  readonly headings: ReadonlySet<string>;
  /** The line of the header, if the format has one. */
  readonly headerLine?: number;
  /** `doubt` is told of each row that may not be meant as one. */
  read(doubt?: (warning: Mistake) => void): AsyncIterable<Row | Mistake> | Iterable<Row | Mistake>;
}

/** "First Name" is `first_name`, `first-name` and `firstName`. */
function folded(name: string): string {
  return name.normalize("NFKC").toLowerCase().replace(/[\s"_\p{Pd}\p{Cf}]/gu, "");
}

function list(names: Iterable<string>, joint = "and"): string {
  const all = [...names].map(quoted);
  if (all.length > 20) return `${all.slice(0, 20).join(", ")} and ${all.length - 20} more`;
  return [all.slice(0, -1).join(", "), ...all.slice(-1)].filter(Boolean).join(` ${joint} `);
}

/** Matches the headings of columns to a file's variables. */
export class Columns {
  readonly variables: readonly Variable[];
  readonly #alike: ReadonlyMap<string, readonly string[]>;

  constructor(variables: readonly Variable[]) {
    this.variables = variables;
    this.#alike = Map.groupBy(variables.map(({ name }) => name), folded);
  }

  /** The variables that a heading may mean. */
  meant(heading: string): readonly string[] {
    const names = this.#alike.get(folded(heading)) ?? [];
    return names.includes(heading.trim()) ? [heading.trim()] : names;
  }

  /** The place among `headings` of each variable that has one, in the variables' order. */
  places(headings: readonly string[], line: number): Map<string, number> {
    const found = new Map<string, number>();
    for (const [place, heading] of headings.entries()) {
      const names = this.meant(heading);
      if (names.length > 1) {
        throw new Mistake(
          line,
          `The column ${quoted(heading)} could be the variable ${list(names, "or")}. ` +
            "Spell it exactly as one of them.",
        );
      }
      const other = found.get(names[0]);
      if (other !== undefined) {
        throw new Mistake(
          line,
          `Columns ${other + 1} and ${place + 1}, ${list([headings[other], heading])}, are both ` +
            `the variable "${names[0]}". Rename or remove one.`,
        );
      }
      if (names.length === 1) found.set(names[0], place);
    }
    return new Map(
      this.variables.flatMap(({ name }) => found.has(name) ? [[name, found.get(name)!]] : []),
    );
  }

  /** Mistakes for the variables that lack a column, and warnings of those that seem misspelt. */
  lacking({ headings, headerLine }: Sheet): { mistakes: Mistake[]; warnings: Mistake[] } {
    const given = new Set([...headings].flatMap((heading) => this.meant(heading)));
    const spare = [...headings].filter((heading) => this.meant(heading).length === 0);
    const seen = `The columns are ${list(headings)}.`;
    const [mistakes, warnings]: Mistake[][] = [[], []];
    for (const { name, required } of this.variables.filter(({ name }) => !given.has(name))) {
      const near = nearest(name, spare);
      const hint = near === undefined ? seen : `Is ${quoted(near)} meant to be it?`;
      const lacks = `The variable "${name}" has no column`;
      if (required) {
        const cure = `Add a column "${name}", or give it a value under "vars".`;
        mistakes.push(new Mistake(headerLine, `${lacks} and no default. ${hint} ${cure}`));
      } else if (near !== undefined && name.length > 3) {
        warnings.push(new Mistake(headerLine, `${lacks}, so it keeps its default. ${hint}`));
      }
    }
    if (given.size === 0 && mistakes.length === 0) {
      const names = this.variables.map(({ name }) => name);
      const cure = names.length === 0
        ? 'The pipeline file has none: write "${name}" where a row\'s value belongs.'
        : `A header must name ${list(names, "or")}.`;
      mistakes.push(new Mistake(headerLine, `No column is named for a variable. ${seen} ${cure}`));
    }
    return { mistakes, warnings };
  }
}
