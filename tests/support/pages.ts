// Reads the pages of the docs, and runs the scripts in them.
import { assertEquals } from "@std/assert";
import { DENO, denoRun, ROOT, type scratch, spawn, until } from "./system.ts";

export type Folder = Awaited<ReturnType<typeof scratch>>;

export const readPage = (page: string) => Deno.readTextFileSync(`${ROOT}/${page}`);

/** The blocks of code in Markdown. `mark` is what follows the language. */
export function blocksIn(text: string) {
  return [...text.matchAll(/^(`{3,})(\w+) ?(.*)\n([^]*?)^\1$/gm)]
    .map(([, , language, mark, code]) => ({ language, mark, code }));
}

/** Points the hosts of the docs at a loopback port that nothing serves, and lets servers pick one. */
export function onLoopback(code: string): string {
  using listener = Deno.listen({ hostname: "127.0.0.1", port: 0 });
  return code.replace(
    /\b(rtsp|rtmps?|srt|https?|udp):\/\/[^/"?]+/g,
    `$1://127.0.0.1:${listener.addr.port}`,
  )
    .replace(/(port:|--control) \d+/g, "$1 0").replaceAll("0.0.0.0", "127.0.0.1");
}

/** Runs a script, which must succeed. One that is endless is interrupted once it plays. */
export async function runScript(folder: Folder, code: string, endless: boolean) {
  const progress =
    'onProgress: ({ position }) => position > 500 && Deno.writeTextFileSync("begun", "")';
  Deno.writeTextFileSync(
    folder("script.ts"),
    endless ? onLoopback(code).replace(".run()", `.run({ ${progress} })`) : onLoopback(code),
  );
  const { child, result } = spawn(DENO, denoRun("script.ts"), { cwd: folder.path });
  if (endless) {
    let ended = false;
    result.then(() => ended = true);
    await until(() => ended || folder.list().includes("begun"));
    if (!ended) child.kill("SIGINT");
  }
  const { code: status, stdout, stderr } = await result;
  assertEquals(status, endless ? 130 : 0, stderr);
  return { stdout, stderr };
}
