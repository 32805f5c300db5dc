/**
 * Builds fast_clock.c, and has it pace every pipeline of this process.
 * @module
 */
import { assert } from "@std/assert";
import { init } from "../../../ffi/core/init.ts";
import { ROOT, succeed } from "../../support/system.ts";

/** Real seconds. */
const PATIENCE = 60;

/** A clock that moves only when it is told to. */
export interface FastClock {
  /** In seconds. */
  readonly now: number;
  /** Runs on for about so many seconds, but only while all of the `threads` that it paces sleep. */
  run(seconds: number, threads: number): void;
  /** Keeps it moving until `work` is done. */
  during<T>(work: Promise<T>): Promise<T>;
}

/** `library` is the path to build it at. */
export async function installClock(library: string): Promise<FastClock> {
  const build = 'cc -O2 -shared -fPIC -Wall -Wextra -Werror -o "$1" "$2" ' +
    "$(pkg-config --cflags --libs gstreamer-1.0)";
  await succeed("sh", ["-c", build, "sh", library, `${ROOT}/tests/feed/support/fast_clock.c`]);
  init();
  const { symbols } = Deno.dlopen(library, {
    fast_clock_install: { parameters: [], result: "void" },
    fast_clock_run: { parameters: ["f64", "u32", "f64"], result: "f64" },
  });
  symbols.fast_clock_install();
  let now = 0;
  return {
    get now() {
      return now;
    },
    run(seconds, threads) {
      const end = now + seconds;
      now = symbols.fast_clock_run(end, threads, PATIENCE);
      assert(now > end - 1e-6, `The pipeline has hung at ${now} s`);
    },
    async during(work) {
      const timer = setInterval(() => now = symbols.fast_clock_run(now + 0.02, 1, 0), 20);
      return await work.finally(() => clearInterval(timer));
    },
  };
}
