import { assert, assertEquals } from "@std/assert";
import { existsSync } from "node:fs";
import { eventsIn, MAIN, workshop } from "../../cli/support.ts";
import { childrenOf, DENO, scratch, spawn, until } from "../../support/system.ts";

/** Below the ports that the kernel hands out, so that none is taken while Redis restarts. */
const somePort = () => 20_000 + Math.floor(Math.random() * 12_000);

/** Debian's Redis on loopback. With `tls`, it has that certificate and key, and no plain port. */
export async function redisServer(settings: string[] = [], tls?: [string, string]) {
  const folder = await scratch();
  let [port, server] = [0, undefined as ReturnType<typeof spawn> | undefined];
  async function start(): Promise<boolean> {
    const log = folder(crypto.randomUUID());
    const ports = tls
      ? ["--port", "0", "--tls-port", `${port}`, "--tls-auth-clients", "no"]
        .concat("--tls-cert-file", tls[0], "--tls-key-file", tls[1])
      : ["--port", `${port}`];
    const files = ["--dir", folder.path, "--logfile", log, "--save", ""];
    server = spawn("redis-server", ["--bind", "127.0.0.1", ...ports, ...files, ...settings]);
    const said = () => existsSync(log) ? Deno.readTextFileSync(log) : "";
    await until(() => /Ready to accept|Address already in use/.test(said()));
    return said().includes("Ready to accept");
  }
  async function kill(): Promise<void> {
    server?.child.kill("SIGKILL");
    await server?.result;
    server = undefined;
  }
  do port = somePort(); while (!await start());
  return {
    url: `redis${tls ? "s" : ""}://127.0.0.1:${port}`,
    /** The lines of a command's answer. */
    async ask(...command: string[]): Promise<string[]> {
      const { stdout } = await spawn("redis-cli", ["-p", `${port}`, ...command]).result;
      return stdout.split("\n").filter(Boolean);
    },
    kill,
    start: () => until(start),
    [Symbol.asyncDispose]: () => kill().then(folder[Symbol.asyncDispose]),
  };
}

export const CARD = `vars: { color: navy }
from: { color: "\${color}", duration: 200ms, fps: 25, width: 32, height: 32 }
to: { file: "out/\${name}.mp4" }
`;

/** A folder with a pipeline file, in which to start workers and batches on the Redis at `url`. */
export async function farm(url: string, file = CARD, gstpipe = [DENO, ...MAIN]) {
  const dir = await workshop({ "card.yaml": file });
  const running = new AsyncDisposableStack();
  running.defer(dir[Symbol.asyncDispose]);

  /** Starts a command whose events can be read while it runs. */
  function start(args: string[], env: Record<string, string> = {}) {
    const log = dir(`${crypto.randomUUID()}.log`);
    Deno.writeTextFileSync(log, "");
    const command = [...gstpipe, ...args, "--queue", url, "--json"];
    const { child, result } = spawn("sh", ["-c", 'exec "$@" >"$0"', log, ...command], {
      cwd: dir.path,
      env,
    });
    let hasEnded = false;
    result.then(() => hasEnded = true);
    running.defer(async () => {
      if (!hasEnded) child.kill("SIGKILL");
      await result;
    });
    const events = (kind?: string) =>
      eventsIn(Deno.readTextFileSync(log)).filter(({ event }) => !kind || event === kind);
    return {
      child,
      result,
      events,
      /** Waits for so many events of a kind, and gives the last. */
      async sees(kind: string, count = 1) {
        await until(() => hasEnded || events(kind).length >= count);
        if (events(kind).length < count) assert(false, `No "${kind}": ${(await result).stderr}`);
        return events(kind)[count - 1];
      },
      /** Waits for the exit code, and gives each row's status by its line. */
      async ends(expected = 0): Promise<Record<number, string>> {
        const { code, stderr } = await result;
        assertEquals(code, expected, `${stderr}${Deno.readTextFileSync(log)}`);
        const lines = events("row").map(({ line, status }) => [line, status]);
        const statuses = Object.fromEntries(lines);
        if (args[0] === "batch") assertEquals(Object.keys(statuses).length, lines.length);
        return statuses;
      },
    };
  }
  const worker = (flags: string[] = [], env?: Record<string, string>) =>
    start(["worker", "card.yaml", "--jobs", "1", ...flags], env);
  function batch(rows: string, flags: string[] = [], env?: Record<string, string>) {
    const name = `${crypto.randomUUID()}.csv`;
    Deno.writeTextFileSync(dir(name), rows);
    return start(["batch", "card.yaml", name, ...flags], env);
  }
  return Object.assign((name: string) => dir(name), {
    start,
    worker,
    batch,
    gstpipe: dir.gstpipe,
    /** A worker that has made one row, `warm`, and whose next hangs until it is let go. */
    async heldWorker(flags: string[] = []) {
      const held = worker(flags);
      await batch("name\nwarm\n").ends();
      const [runner] = childrenOf(held.child.pid);
      Deno.kill(runner, "SIGSTOP");
      const { file } = await held.sees("ready");
      return { ...held, key: `gstpipe:${file}`, letGo: () => Deno.kill(runner, "SIGCONT") };
    },
    /** What is in out/, but for the record of what is done. */
    outputs: () =>
      [...Deno.readDirSync(dir("out"))].map(({ name }) => name)
        .filter((name) => name !== ".gstpipe-done").sort(),
    [Symbol.asyncDispose]: () => running.disposeAsync(),
  });
}
