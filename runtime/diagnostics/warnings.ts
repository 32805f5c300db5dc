/**
 * What does not stop a run, but may make its result other than was meant.
 * @module
 */
import { PipelineError } from "./errors.ts";
import { tell } from "./terminal.ts";
import { printableMessage } from "./printable.ts";

const MOST_KEPT = 1000;
const LATEST_KEPT = 10;
/** A decoder may say the same of every frame. It is told again only after a pause this long. */
const REPEAT_MS = 1000;

/** One warning. */
export interface Warning {
  /** The cause and, where there is one, the cure. It holds no password or stream key. */
  readonly message: string;
  /** The element that gave it, if one did. */
  readonly element?: string;
}

/** What to do with warnings. */
export interface WarningOptions {
  /** Gets each warning, in place of standard error. If it throws, the run fails with that. */
  readonly onWarning?: (warning: Warning) => void;
  /** Makes the first warning fail the run, so that no file is replaced. */
  readonly strict?: boolean;
}

/** The warnings of one run. */
export class Warnings {
  readonly #options: WarningOptions;
  readonly #seen = new Map<string, { warning: Warning; at: number }>();
  readonly #latest: (Warning & { readonly at: number })[] = [];
  #count = 0;
  #told = Promise.resolve();

  constructor(options: WarningOptions) {
    this.#options = options;
  }

  /** Each distinct warning so far, up to a thousand. */
  get all(): Warning[] {
    return [...this.#seen.values()].map(({ warning }) => warning);
  }

  /** How many have been told. */
  get count(): number {
    return this.#count;
  }

  /** The last few that were told, each with its time by `performance.now()`. */
  get latest(): readonly (Warning & { readonly at: number })[] {
    return this.#latest;
  }

  /** Resolves when every warning so far has been told, and rejects if the run must fail for one. */
  get told(): Promise<void> {
    return this.#told;
  }

  /** Tells of a warning. Rejects if the run must fail for it. */
  add(warning: Warning): Promise<void> {
    const telling = this.#tell(warning);
    this.#told = Promise.all([this.#told, telling]).then(() => {});
    this.#told.catch(() => {});
    return telling;
  }

  async #tell({ message, element }: Warning): Promise<void> {
    const { onWarning, strict } = this.#options;
    const text = element === undefined ? message : `${element}: ${message}`;
    if (strict) {
      throw new PipelineError(`${text} (A warning fails a strict run.)`, {
        kind: "warning",
        element,
      });
    }
    const warning = element === undefined ? { message } : { message, element };
    const [last, at] = [this.#seen.get(text), performance.now()];
    if (last || this.#seen.size < MOST_KEPT) this.#seen.set(text, { warning, at });
    if (last && at - last.at < REPEAT_MS) return;
    this.#count++;
    if (this.#latest.push({ ...warning, at }) > LATEST_KEPT) this.#latest.shift();
    await tell(onWarning ?? (() => console.warn(`gstpipe: ${printableMessage(text)}`)), warning);
  }
}
