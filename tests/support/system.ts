import { assert } from "@std/assert";

export const ROOT = new URL("../..", import.meta.url).pathname.replace(/\/$/, "").replace(
  /%\w\w/g,
  decodeURIComponent,
);
/** The Deno that tests start. Under an emulator, that is a script. */
export const DENO = Deno.env.get("GSTPIPE_TEST_DENO") ?? Deno.execPath();
export const PHOTO = "/usr/share/backgrounds/mate/nature/Wood.jpg";

const DEADLINE_MS = Deno.env.has("GSTPIPE_TEST_EMULATOR") ? 600_000 : 60_000;

/** An empty folder that `await using` removes. Call it with a name to get a path inside. */
export async function scratch() {
  const path = await Deno.makeTempDir({ prefix: "gstpipe-" });
  return Object.assign((name: string) => `${path}/${name}`, {
    path,
    list: () => [...Deno.readDirSync(path)].map(({ name }) => name).sort(),
    [Symbol.asyncDispose]: () => Deno.remove(path, { recursive: true }),
  });
}

export function delay(milliseconds: number): Promise<void> {
  return new Promise((resolve) => setTimeout(resolve, milliseconds));
}

/** Waits for a condition, and fails at a generous deadline. */
export async function until(holds: () => unknown): Promise<void> {
  const deadline = performance.now() + DEADLINE_MS;
  while (!await holds()) {
    assert(performance.now() < deadline, `Never held: ${holds}`);
    await delay(5);
  }
}

/** Starts a program, which is killed at a deadline. `result` is what it printed. */
export function spawn(command: string, args: string[], options: Deno.CommandOptions = {}) {
  const child = new Deno.Command(command, {
    ...options,
    args,
    env: { NO_COLOR: "1", ...options.env },
    stdin: "null",
    stdout: "piped",
    stderr: "piped",
  }).spawn();
  const timer = setTimeout(() => child.kill("SIGKILL"), 2 * DEADLINE_MS);
  const result = child.output().then(({ code, stdout, stderr }) => {
    clearTimeout(timer);
    const text = new TextDecoder();
    return {
      code,
      bytes: stdout,
      get stdout() {
        return text.decode(stdout);
      },
      stderr: text.decode(stderr),
    };
  });
  return { child, result };
}

/** What a program prints, if it succeeds. */
export async function succeed(command: string, args: string[], options?: Deno.CommandOptions) {
  const result = await spawn(command, args, options).result;
  assert(
    result.code === 0,
    `${command} ${args.join(" ")} exited with ${result.code}: ${result.stderr}`,
  );
  return result;
}

/** The arguments with which Deno runs a script that can import `gstpipe`. */
export function denoRun(script: string, permissions = ["--allow-all"]): string[] {
  return ["run", "--quiet", "--no-prompt", `--config=${ROOT}/deno.json`, ...permissions, script];
}

/** Runs `code` as a script in `folder`, with the language imported. */
export function spawnScript(folder: string, code: string, permissions?: string[]) {
  const script = `${folder}/script.ts`;
  Deno.writeTextFileSync(script, `import { el, launch, sink, src } from "gstpipe";\n${code}`);
  return spawn(DENO, denoRun(script, permissions), { cwd: folder });
}

/** The ids of the processes that a process has started and not yet waited for. */
export function childrenOf(pid: number): number[] {
  const ids = Deno.readTextFileSync(`/proc/${pid}/task/${pid}/children`);
  return ids.split(" ").filter(Boolean).map(Number);
}
