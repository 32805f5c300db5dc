/** Prints measurements as ratios to a peer, against their targets. */

/** One measurement of ours beside the same of a peer. Targets bound `ours / peer`. */
export interface Row {
  readonly work: string;
  readonly unit: string;
  readonly ours: number;
  readonly peer: number;
  readonly atMost?: number;
  readonly atLeast?: number;
}

function meetsTarget({ ours, peer, atMost = Infinity, atLeast = 0 }: Row): boolean {
  return ours / peer <= atMost && ours / peer >= atLeast;
}

function figure(value: number): string {
  return String(Number(value.toPrecision(3)));
}

function cells(row: Row): string[] {
  const target = [
    ...row.atLeast === undefined ? [] : [`at least ${figure(row.atLeast)}x`],
    ...row.atMost === undefined ? [] : [`at most ${figure(row.atMost)}x`],
  ].join(", ");
  return [
    row.work,
    `${figure(row.ours)} ${row.unit}`,
    `${figure(row.peer)} ${row.unit}`,
    `${figure(row.ours / row.peer)}x`,
    target && `${target}: ${meetsTarget(row) ? "met" : "MISSED"}`,
  ];
}

/** Prints a Markdown table, and sets the exit code to 1 if a target was missed. */
export function report(title: string, rows: readonly Row[]): void {
  const head = ["Work", "Ours", "Peer", "Ratio", "Target"];
  const body = rows.map(cells);
  const widths = head.map((_, i) => Math.max(...[head, ...body].map((line) => line[i].length)));
  console.log(`\n## ${title}\n`);
  for (const line of [head, widths.map((width) => "-".repeat(width)), ...body]) {
    console.log(`| ${line.map((cell, i) => cell.padEnd(widths[i])).join(" | ")} |`);
  }
  if (!rows.every(meetsTarget)) Deno.exitCode = 1;
}
