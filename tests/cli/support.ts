import { assertEquals } from "@std/assert";
import { DENO, denoRun, ROOT, scratch, spawn } from "../support/system.ts";

export const MAIN = denoRun(`${ROOT}/cli/main.ts`);

/** A folder with the examples' media and these files, in which to run `gstpipe`. */
export async function workshop(files: Record<string, string> = {}) {
  const dir = await scratch();
  for (const name of ["slate.png", "tune.mp3"]) {
    Deno.copyFileSync(`${ROOT}/examples/media/${name}`, dir(name));
  }
  for (const [name, text] of Object.entries(files)) Deno.writeTextFileSync(dir(name), text);
  const gstpipe = (...args: string[]) => spawn(DENO, [...MAIN, ...args], { cwd: dir.path }).result;
  return Object.assign(dir, {
    gstpipe,
    /** What the command prints, if it succeeds. */
    async succeed(...args: string[]) {
      const result = await gstpipe(...args);
      assertEquals(result.code, 0, result.stderr);
      return result;
    },
    /** Starts a shell script in which `gstpipe` is a command. */
    shell(script: string, env: Record<string, string> = {}) {
      const words = [DENO, ...MAIN].map((word) => `'${word.replaceAll("'", "'\\''")}'`);
      Deno.mkdirSync(dir("bin"), { recursive: true });
      Deno.writeTextFileSync(dir("bin/gstpipe"), `#!/bin/sh\nexec ${words.join(" ")} "$@"\n`, {
        mode: 0o755,
      });
      const PATH = `${dir("bin")}:${Deno.env.get("PATH")}`;
      return spawn("sh", ["-ec", script], { cwd: dir.path, env: { PATH, ...env } });
    },
  });
}

/** The events that `--json` printed. */
export function eventsIn(text: string) {
  return text.split("\n").slice(0, -1).map((line) => JSON.parse(line));
}
