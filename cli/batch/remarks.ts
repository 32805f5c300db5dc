/**
 * Mistakes, failures or warnings of rows, gathered into a list that a person can read.
 * @module
 */
import { printable } from "../../runtime/diagnostics/printable.ts";

const MOST = { remarks: 1000, lines: 10 };

/** Holds each distinct remark once, with the rows that it concerns. */
export class Remarks {
  readonly #file: string;
  readonly #remarks = new Map<string, { lines: number[]; count: number }>();
  #unlisted = 0;

  /** `file` is the name of the file of rows. */
  constructor(file: string) {
    this.#file = printable(file);
  }

  add(line: number, message: string): void {
    if (this.#remarks.size === MOST.remarks && !this.#remarks.has(message)) {
      return void this.#unlisted++;
    }
    const remark = this.#remarks.getOrInsert(message, { lines: [], count: 0 });
    remark.count++;
    remark.lines = [...remark.lines, line].sort((a, b) => a - b).slice(0, MOST.lines + 1);
  }

  /** In the order of the rows, each led by `file:line`. `what` names those that were too many. */
  list(what: string): { message: string; line?: number }[] {
    const listed = [...this.#remarks].map(([text, { lines: [line, ...others], count }]) => {
      const more = count - 1 - others.length;
      const also = others.length === 0 ? "" : `\n  The same on line${count > 2 ? "s" : ""} ` +
        `${others.join(", ")}${more > 0 ? ` and ${more} more` : ""}.`;
      return { line, message: `${this.#file}:${line}: ${text}${also}` };
    }).sort((a, b) => a.line - b.line);
    const rest = { message: `${this.#file}: There are ${this.#unlisted} more ${what}.` };
    return this.#unlisted > 0 ? [...listed, rest] : listed;
  }
}
