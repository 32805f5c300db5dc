/**
 * Follows a running pipeline that has a `.fallback`.
 * @module
 */
import type { Message, RunningPipeline } from "../../../mod.ts";
import { until } from "../../support/system.ts";

/** The switches and warnings of a pipeline, as they come. */
export class Watch {
  readonly switches: { active: string; reason: string }[] = [];
  readonly warnings: Message[] = [];
  readonly #running: RunningPipeline;

  constructor(running: RunningPipeline) {
    this.#running = running;
    this.#collect();
  }

  async #collect(): Promise<void> {
    for await (const message of this.#running.messages()) {
      if (message.type === "warning") this.warnings.push(message);
      if (message.type === "element" && message.name === "feedswitch") {
        const { active, reason } = message.fields;
        this.switches.push({ active: String(active), reason: String(reason) });
      }
    }
  }

  /** Everything that has been said so far. */
  toString(): string {
    return Deno.inspect([this.switches, this.warnings], {
      depth: 9,
      strAbbreviateSize: Infinity,
      iterableLimit: Infinity,
    });
  }

  async #until(holds: () => unknown): Promise<void> {
    await until(holds).catch((cause) =>
      Promise.reject(new Error(`Gave up after ${this}`, { cause }))
    );
  }

  /** Waits until `active` is on air, and then for `milliseconds` more of output. */
  async shows(active: "feed" | "fallback", milliseconds = 0): Promise<void> {
    await this.#until(() => this.switches.at(-1)?.active === active);
    const position = async () => await this.#running.position() ?? 0;
    const end = await position() + milliseconds;
    await this.#until(async () => await position() >= end);
  }

  /** Waits for a warning that matches. */
  warns(pattern: RegExp): Promise<void> {
    return this.#until(() =>
      this.warnings.some((message) => "text" in message && pattern.test(message.text))
    );
  }
}
