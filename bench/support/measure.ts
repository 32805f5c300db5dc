/** Time, CPU and peak memory of child processes. Needs GNU time (Debian package `time`). */

/** What one run of a process, with its children, cost. */
export interface Cost {
  /** Wall-clock seconds. */
  readonly seconds: number;
  /** User and system seconds. Steadier than wall time on a busy machine. */
  readonly cpuSeconds: number;
  /** The largest resident size, in MiB. */
  readonly peakMiB: number;
}

/** A program and its arguments. No shell is involved. */
export type Command = readonly string[];

/** Where and how a command runs. */
export type RunOptions = Pick<Deno.CommandOptions, "cwd" | "env">;

/** Runs the command once. It rejects, with the command's output, if the command fails. */
export async function measure(command: Command, options: RunOptions = {}): Promise<Cost> {
  const start = performance.now();
  const { success, stdout, stderr } = await new Deno.Command("time", {
    ...options,
    args: ["--format", "\n%U %S %M", ...command],
    stdin: "null",
  }).output();
  const seconds = (performance.now() - start) / 1000;
  const decoder = new TextDecoder();
  const log = decoder.decode(stderr).trimEnd();
  if (!success) throw new Error(`${command.join(" ")} failed:\n${decoder.decode(stdout)}${log}`);
  const [user, system, peakKiB] = log.slice(log.lastIndexOf("\n") + 1).split(" ").map(Number);
  return { seconds, cpuSeconds: user + system, peakMiB: peakKiB / 1024 };
}

/** The middle value, or the mean of the middle two. */
export function median(values: readonly number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  const middle = (sorted.length - 1) / 2;
  return (sorted[Math.floor(middle)] + sorted[Math.ceil(middle)]) / 2;
}

/**
 * The median cost of each named command. The commands take turns, so that a change in the
 * machine's load falls on all of them alike.
 */
export async function compare<Name extends string>(
  commands: Record<Name, Command>,
  { runs = 5, ...options }: RunOptions & { runs?: number } = {},
): Promise<Record<Name, Cost>> {
  const entries = Object.entries<Command>(commands).map(([name, command]) => (
    { name, command, costs: [] as Cost[] }
  ));
  for (let run = 0; run < runs; run++) {
    for (const { command, costs } of entries) costs.push(await measure(command, options));
  }
  return Object.fromEntries(entries.map(({ name, costs }) => [name, {
    seconds: median(costs.map((cost) => cost.seconds)),
    cpuSeconds: median(costs.map((cost) => cost.cpuSeconds)),
    peakMiB: median(costs.map((cost) => cost.peakMiB)),
  }])) as Record<Name, Cost>;
}
