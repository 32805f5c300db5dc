/**
 * Resolves after that many milliseconds, or as soon as `signal` aborts. It does without
 * `setTimeout`, whose first call makes Deno load Node's timers, a tenth of a short script's time.
 */
export function delay(milliseconds: number, signal: AbortSignal): Promise<void> {
  return new Promise((resolve) => {
    if (signal.aborted) return resolve();
    const ends = [signal];
    if (milliseconds < Infinity) {
      ends.push(AbortSignal.timeout(Math.min(Math.max(milliseconds, 0), 2 ** 31 - 1)));
    }
    for (const end of ends) end.addEventListener("abort", finish);
    function finish(): void {
      for (const end of ends) end.removeEventListener("abort", finish);
      resolve();
    }
  });
}
