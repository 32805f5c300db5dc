/**
 * The live files that have failed while the run goes on for the sake of other live sinks.
 * @module
 */
import type { Report } from "../../ffi/mod.ts";
import { PipelineError } from "../diagnostics/errors.ts";
import { fileFailure } from "../outputs/files.ts";
import type { Plan } from "../plan.ts";

/** The failed writers of one run. */
export class Casualties {
  /** The error of each sink that has failed, by its origin, in the order of failing. */
  readonly errors = new Map<object | undefined, PipelineError>();
  readonly #plan: Plan;
  readonly #redact: (sentence: string) => string;

  constructor(plan: Plan, redact: (sentence: string) => string) {
    this.#plan = plan;
    this.#redact = redact;
  }

  /** Notes the error of a spared element. Gives it, unless that element has failed before. */
  add({ source: element, text, debug = "" }: Report): PipelineError | undefined {
    const { origin, properties } = this.#plan.elements
      .find(({ properties }) => properties.name === element)!;
    if (this.errors.has(origin)) return undefined;
    // The first line of the debug text is a position in the source.
    const said = [text.replace(/^Cannot .*": |\.$/g, ""), ...debug.split("\n").slice(1)].join(": ");
    const { message, kind } = fileFailure("write", String(properties.location), said);
    const error = new PipelineError(this.#redact(message), { kind, element });
    this.errors.set(origin, error);
    return error;
  }

  /** Whether a live sink is left, for which the run goes on. */
  get hasSurvivors(): boolean {
    const { spared, liveSinks, outputs } = this.#plan;
    return liveSinks.length > 0 || this.errors.size < spared.length ||
      outputs.some(({ mode }) => mode === "segments");
  }

  /** Throws the first error, if there is one. */
  throwFirst(): void {
    for (const error of this.errors.values()) throw error;
  }
}
