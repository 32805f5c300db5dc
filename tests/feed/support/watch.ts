/**
 * Follows a running pipeline that has a `.fallback`.
 * @module
 */
import type { Message, RunningPipeline } from "../../../mod.ts";
import { until } from "../../support/system.ts";

/** The switches and warnings of a pipeline, as they come. */
export class Watch {
  readonly switches: { active: string; reason: string }[] = [];
  /** The `source` of each switch. */
  readonly sources: string[] = [];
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
        const { active, source, reason } = message.fields;
        this.sources.push(String(source));
        this.switches.push({ active: String(active), reason: String(reason) });
      }
    }
  }

  /** Everything that has been said so far. */
  toString(): string {
    return Deno.inspect([this.switches, this.sources, this.warnings], {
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

  /** Waits until `source` is on air, and then for `milliseconds` more of output. */
  async shows(source: string, milliseconds = 0): Promise<void> {
    await this.#until(() => this.sources.at(-1) === source);
    await this.plays(milliseconds);
  }

  /** Waits until the radio is heard, or is not, and then for `milliseconds` more of output. */
  async hears(heard: boolean, milliseconds = 0): Promise<void> {
    await this.#until(async () => (await this.#running.status()).radios[0].heard === heard);
    await this.plays(milliseconds);
  }

  /** Waits for so much more output. */
  async plays(milliseconds: number): Promise<void> {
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
