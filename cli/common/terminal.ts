/**
 * Standard output, for results, and standard error, for messages.
 * @module
 */
import * as colors from "@std/fmt/colors";

type Paint = (text: string) => string;

/** One of the two streams. Its colours do nothing off a terminal, or with `NO_COLOR` set. */
export interface Stream extends Record<"bold" | "dim" | "red" | "yellow" | "green", Paint> {
  readonly isTerminal: boolean;
  write(text: string): void;
  line(text: string): void;
}

function stream(file: Pick<typeof Deno.stdout, "isTerminal" | "writeSync">): Stream {
  const isTerminal = file.isTerminal();
  const paint = (color: Paint): Paint => isTerminal && !Deno.noColor ? color : (text) => text;
  function write(text: string): void {
    let bytes = new TextEncoder().encode(text);
    try {
      while (bytes.length > 0) bytes = bytes.subarray(file.writeSync(bytes));
    } catch (error) {
      // A reader that has gone, as `head` does, must not spoil a file that is being written.
      if (!isTerminal && !(error instanceof Deno.errors.BrokenPipe)) throw error;
    }
  }
  return {
    isTerminal,
    write,
    line: (text) => write(`${text}\n`),
    bold: paint(colors.bold),
    dim: paint(colors.dim),
    red: paint(colors.red),
    yellow: paint(colors.yellow),
    green: paint(colors.green),
  };
}

export const out: Stream = stream(Deno.stdout);
export const err: Stream = stream(Deno.stderr);

/** The terminal's width, or 80. */
export function terminalWidth(): number {
  try {
    return Deno.consoleSize().columns || 80;
  } catch {
    return 80;
  }
}

/** Lines up rows of cells, indented. */
export function table(rows: readonly (readonly string[])[]): string {
  const width = (cell = "") => colors.stripAnsiCode(cell).length;
  const widths = rows[0]?.map((_, column) => Math.max(...rows.map((row) => width(row[column]))));
  return rows.map((row) =>
    row.map((cell, column) => `  ${cell}${" ".repeat(widths[column] - width(cell))}`).join("")
      .trimEnd()
  ).join("\n");
}

/** Breaks text between words, with each line indented by that many spaces. */
export function wrapped(text: string, indent: number): string {
  const width = Math.max(20, (out.isTerminal ? Math.min(terminalWidth(), 100) : 100) - indent - 1);
  const lines = text.replace(/\s+/g, " ").match(new RegExp(`\\S.{0,${width}}(?= |$)|\\S+`, "g"));
  return (lines ?? []).map((line) => " ".repeat(indent) + line.trimEnd()).join("\n");
}
