/**
 * One child process, as its parent sees it.
 * @module
 */
import { fileURLToPath } from "node:url";
import { PipelineError } from "../../runtime/diagnostics/errors.ts";
import { type Answer, type Briefing, encode, messagesIn, type Order } from "./channel.ts";
import { PROGRAM } from "./child.ts";

/** A child has no answer to these until its program has begun. */
const STOPS: readonly unknown[] = ["SIGINT", "SIGTERM", "SIGHUP"];

/**
 * Left to itself, V8 lets garbage pile up the further the longer it runs. With other flags it would
 * replace the compiled code that Deno keeps for every other command, so a child keeps none.
 */
const SMALL_HEAP = [
  "--v8-flags=--max-semi-space-size=4,--heap-growing-percent=30",
  "--no-code-cache",
];

/**
 * Lets a row use the memory of the last. glibc would keep that apart for each of many threads, and
 * give large blocks back to the system, only to have them cleared again.
 */
const REUSED_MEMORY = {
  MALLOC_ARENA_MAX: "2",
  MALLOC_MMAP_THRESHOLD_: String(32 * 2 ** 20),
  MALLOC_TRIM_THRESHOLD_: String(64 * 2 ** 20),
};

/** The working directory may be another project's, whose configuration must not apply. */
function denoFlags(): string[] {
  const isCheckout = PROGRAM.startsWith("file:") && PROGRAM.endsWith(".ts");
  return isCheckout
    ? [`--config=${fileURLToPath(new URL("../../deno.json", PROGRAM))}`]
    : ["--no-config", "--no-lock", "--node-modules-dir=manual"];
}

function cannotStart(reason: string): PipelineError {
  return new PipelineError(`Cannot start a child process: ${reason}.`, { kind: "other" });
}

function spawn(): Deno.ChildProcess {
  const args = ["run", "--quiet", "--allow-all", ...SMALL_HEAP, ...denoFlags(), PROGRAM];
  const options = { args, env: REUSED_MEMORY, stdin: "piped", stdout: "piped" } as const;
  try {
    return new Deno.Command(Deno.execPath(), options).spawn();
  } catch (error) {
    if (error instanceof Deno.errors.NotCapable) throw error;
    throw cannotStart(`${(error as Error).message}. Try fewer --jobs`);
  }
}

/** A child process that does one piece of work at a time. */
export class Runner {
  readonly #process = spawn();
  readonly #orders: WritableStreamDefaultWriter<Uint8Array<ArrayBuffer>>;
  readonly #answers: AsyncGenerator<Answer, void>;
  #isAlive = true;

  private constructor() {
    this.#orders = this.#process.stdin.getWriter();
    this.#answers = messagesIn(this.#process.stdout);
    this.#process.status.then(() => this.#isAlive = false);
  }

  /** Starts a child, and waits until it can take work. */
  static async start(briefing: Briefing): Promise<Runner> {
    const runner = new Runner();
    if (await runner.ask(briefing)) return runner;
    const ending = await runner.kill();
    if (STOPS.includes((await runner.#process.status).signal)) return await Runner.start(briefing);
    throw cannotStart(`it ${ending}`);
  }

  /** Whether it can take more work. */
  get isAlive(): boolean {
    return this.#isAlive;
  }

  /** The child's next answer, or nothing if it has ended. */
  async next(): Promise<Answer | undefined> {
    return (await this.#answers.next()).value ?? undefined;
  }

  /** Sends a message, and gives the first answer to it. */
  async ask(message: Briefing | Order): Promise<Answer | undefined> {
    await this.#orders.write(new TextEncoder().encode(encode(message))).catch(() => {});
    return await this.next();
  }

  /** Ends the child at once, unless it has ended, and says how it went. */
  async kill(): Promise<string> {
    this.#isAlive = false;
    try {
      this.#process.kill("SIGKILL");
    } catch { /* It has ended. */ }
    const { signal, code } = await this.#process.status;
    await this.#orders.close().catch(() => {});
    return signal ? `was ended by ${signal}` : `ended with code ${code}`;
  }
}
