/** Judges whether what a process holds stays flat. A check that fails sets the exit code. */
import { type Child, usage } from "../../tests/live/process.ts";
import { delay } from "../../tests/support/system.ts";

export function check(passed: boolean, claim: string): void {
  console.log(`${passed ? "ok    " : "FAILED"} ${claim}`);
  if (!passed) Deno.exitCode = 1;
}

/** The least that the server holds over a while, which is what it holds between attempts. */
export async function sample(server: Child, label: string, seconds = 1) {
  const least = { mebibytes: Infinity, threads: Infinity, descriptors: Infinity };
  for (let tick = 0; tick < seconds * 10; tick++, await delay(100)) {
    const now = usage(server.pid);
    for (const key of ["mebibytes", "threads", "descriptors"] as const) {
      least[key] = Math.min(least[key], now[key]);
    }
  }
  console.log(
    `       ${label}: ${least.mebibytes.toFixed(1)} MiB, ${least.threads} threads, ` +
      `${least.descriptors} descriptors`,
  );
  return least;
}

type Sample = Awaited<ReturnType<typeof sample>>;

/** `spare` descriptors may be open at one time and not at another, such as those of a loop. */
export function checkFlat(server: Child, early: Sample, late: Sample, spare = 0): void {
  check(late.mebibytes < early.mebibytes * 1.15, "memory is flat");
  check(late.threads <= early.threads + 2, "threads are flat");
  check(late.descriptors <= early.descriptors + spare, "descriptors are flat");
  check(!/CRITICAL/.test(server.log), "nothing critical was logged");
}
