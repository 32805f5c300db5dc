import type { Pipeline } from "../../ffi/mod.ts";

/** A pipeline's position and length in milliseconds. Where it does not say, the last known. */
export class Playhead {
  readonly #pipeline: Pipeline;
  readonly #last: { position?: number; duration?: number } = {};

  constructor(pipeline: Pipeline) {
    this.#pipeline = pipeline;
  }

  /** Asks the pipeline. */
  async query(what: "position" | "duration"): Promise<number | undefined> {
    const now = await this.#pipeline[what]().catch(() => undefined);
    return this.#last[what] = now ?? this.#last[what];
  }
}
