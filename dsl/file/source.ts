/**
 * A pipeline file's text, and the mistakes found in it.
 * @module
 */
import type { Problem } from "../../runtime/plan.ts";
import { CheckError } from "../../runtime/diagnostics/errors.ts";
import { printable } from "../../runtime/diagnostics/printable.ts";
import { excerpt } from "./excerpt.ts";
import { FileSecrets } from "./file_secrets.ts";

/** A problem that has been traced to its file. `message` starts with the place. */
export interface FileProblem extends Problem {
  readonly file: string;
  readonly line?: number;
  readonly column?: number;
}

/** A problem at an index into the text, or with the file as a whole. */
export type Finding = Problem & { readonly at?: number };

/** A sentence on a space that looks plain and is not. One between two words is only text. */
function oddSpace(line: string): string {
  const found = /(?<!\p{L})[^\S\t ]|[^\S\t ](?!\p{L})/u.exec(line.slice(0, 2000));
  if (!found) return "";
  return ` Column ${found.index + 1} holds a no-break space, which YAML takes for a letter. ` +
    "Put a plain space there.";
}

/** One file while it is read, and afterwards for as long as its pipeline lives. */
export class Source {
  /** The path as the user gave it. */
  readonly name: string;
  /** With `\n` for every line end. */
  readonly text: string;
  readonly findings: Finding[] = [];
  /** Keys with their values once variables are filled in, to learn what must not be shown. */
  readonly settings: [key: string, value: string][] = [];
  #lineStarts?: number[];

  constructor(name: string, text: string) {
    this.name = name;
    this.text = text;
  }

  /** Records a mistake. Reading goes on, to find the others. */
  report(at: number | undefined, message: string): void {
    this.findings.push({ at, message });
  }

  /** Records a mistake after which reading cannot go on. */
  refuse(at: number | undefined, message: string): never {
    this.report(at, message);
    throw this.error();
  }

  /** The line that holds an index: its number from 1, and where it starts and ends. */
  lineAt(at: number): { line: number; start: number; end: number } {
    const starts = this.#lineStarts ??= [
      0,
      ...this.text.matchAll(/\n/g).map(({ index }) => index + 1),
    ];
    let [low, high] = [0, starts.length];
    while (high - low > 1) {
      const middle = (low + high) >> 1;
      if (starts[middle] <= at) low = middle;
      else high = middle;
    }
    return { line: low + 1, start: starts[low], end: (starts[high] ?? this.text.length + 1) - 1 };
  }

  #place({ at, ...problem }: Finding, secrets: FileSecrets): FileProblem {
    const [file, cause] = [this.name, secrets.redact(problem.message)];
    if (at === undefined) return { ...problem, file, message: `${printable(file)}: ${cause}` };
    const { line, start, end } = this.lineAt(at);
    const column = at - start + 1;
    const shown = excerpt(
      line,
      this.text.slice(start, end),
      column - 1,
      (text) => secrets.inLine(text),
    );
    const note = /no-break/.test(cause) ? "" : oddSpace(this.text.slice(start, end));
    const message = `${printable(file)}:${line}:${column}: ${cause}${note}\n${shown}`;
    return { ...problem, file, line, column, message };
  }

  /** Puts each finding's place and line into its message, in the order of the file. */
  place(findings: readonly Finding[]): FileProblem[] {
    const secrets = new FileSecrets(this.settings);
    // What an alias repeats is one mistake.
    const distinct = new Map(findings.map((each) => [`${each.at} ${each.message}`, each]));
    return [...distinct.values()].sort((a, b) => (a.at ?? -1) - (b.at ?? -1))
      .map((finding) => this.#place(finding, secrets));
  }

  /** The error that lists what has been recorded. */
  error(): CheckError {
    return new CheckError(this.place(this.findings));
  }
}
