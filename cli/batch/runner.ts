/**
 * One child process, as its parent sees it.
 * @module
 */
import { fileURLToPath } from "node:url";
import { PipelineError } from "../../runtime/diagnostics/errors.ts";
import { type Answer, type Briefing, encode, messagesIn, type Order } from "./channel.ts";
import { PROGRAM } from "./child.ts";
import { failed, type RowResult } from "./result.ts";

/** A child has no answer to these until its program has begun. */
const STOPS: readonly unknown[] = ["SIGINT", "SIGTERM", "SIGHUP"];

/** The working directory may be another project's, whose configuration must not apply. */
function denoFlags(): string[] {
  const isCheckout = PROGRAM.startsWith("file:") && PROGRAM.endsWith(".ts");
  return isCheckout
    ? [`--config=${fileURLToPath(new URL("../../deno.json", PROGRAM))}`]
    : ["--no-config", "--no-lock", "--node-modules-dir=manual"];
}

const ending = ({ signal, code }: Deno.CommandStatus) =>
  signal ? `was ended by ${signal}` : `ended with code ${code}`;

/** A child process that runs rows, one at a time. */
export class Runner {
  readonly #process: Deno.ChildProcess;
  readonly #orders: WritableStreamDefaultWriter<Uint8Array<ArrayBuffer>>;
  readonly #answers: AsyncGenerator<Answer, void>;
  #isAlive = true;

  private constructor() {
    this.#process = new Deno.Command(Deno.execPath(), {
      args: ["run", "--quiet", "--allow-all", ...denoFlags(), PROGRAM],
      stdin: "piped",
      stdout: "piped",
    }).spawn();
    this.#orders = this.#process.stdin.getWriter();
    this.#answers = messagesIn(this.#process.stdout);
    this.#process.status.then(() => this.#isAlive = false);
  }

  /** Starts a child, and waits until it can take a row. */
  static async start(briefing: Briefing): Promise<Runner> {
    const runner = new Runner();
    if (await runner.#ask(briefing)) return runner;
    const status = await runner.#process.status;
    await runner.kill();
    if (STOPS.includes(status.signal)) return await Runner.start(briefing);
    throw new PipelineError(`Cannot start a process for the rows: it ${ending(status)}.`, {
      kind: "other",
    });
  }

  /** Whether it can take another row. */
  get isAlive(): boolean {
    return this.#isAlive;
  }

  /** Gives nothing if the child has ended. */
  async #ask(message: Briefing | Order): Promise<Answer | void> {
    await this.#orders.write(new TextEncoder().encode(encode(message))).catch(() => {});
    return (await this.#answers.next()).value;
  }

  /** Runs a row. If the child ends first, the row has failed. */
  async run(order: Order): Promise<RowResult> {
    const answer = await this.#ask(order);
    if (typeof answer === "object") return answer;
    const status = await this.#process.status;
    const message = `The process that ran this row ${ending(status)}.`;
    return failed({ kind: "crash", message });
  }

  /** Ends the child at once, and waits until it has gone. */
  async kill(): Promise<void> {
    try {
      this.#process.kill("SIGKILL");
    } catch { /* It has ended. */ }
    await this.#process.status;
    await this.#orders.close().catch(() => {});
  }
}
