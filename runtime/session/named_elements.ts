import { type Element, type Pipeline, PropertyError, type Value } from "../../ffi/mod.ts";
import { PipelineError } from "../diagnostics/errors.ts";
import { suggestion } from "../diagnostics/suggest.ts";
import type { Plan } from "../plan.ts";
import { applySetting, explainProperty, type Setting } from "../check/properties.ts";
import { secretsOf } from "../diagnostics/secrets.ts";
import type { Messages } from "./messages.ts";

/** The elements of a running pipeline, by name. It holds none of them between calls. */
export class NamedElements {
  readonly #plan: Plan;
  readonly #live: (action: string) => Pipeline;
  readonly #messages: Messages;

  /** `live` gives the pipeline, or throws that `action` cannot be done since it has ended. */
  constructor(plan: Plan, live: (action: string) => Pipeline, messages: Messages) {
    this.#plan = plan;
    this.#live = live;
    this.#messages = messages;
  }

  /** The element with this name, which the caller disposes of. */
  find(name: string): Element {
    const found = this.#live(`reach "${name}"`).element(name);
    if (found) return found;
    if (this.#plan.elements.some(({ part, properties }) => part && properties.name === name)) {
      throw new PipelineError(
        `Cannot reach "${name}": it is in a part of a sequence or a loop, or in a backup, which ` +
          "is built anew each time that it plays. Put the step after the sequence or the fallback.",
        { kind: "invalid" },
      );
    }
    const names = this.#plan.elements.flatMap(({ properties }) =>
      properties.name?.toString() ?? []
    );
    const advice = suggestion(name, names, "names") || " Give one a name option.";
    throw new PipelineError(`No element is named "${name}".${advice}`, { kind: "invalid" });
  }

  /** Calls `use` with the element that has this name, and words a wrong property. */
  #with<T>(name: string, use: (element: Element) => T): T {
    using element = this.find(name);
    try {
      return use(element);
    } catch (error) {
      if (!(error instanceof PropertyError)) throw error;
      throw new PipelineError(this.#messages.redact(explainProperty(error)), {
        kind: "invalid",
        element: name,
      });
    }
  }

  /** Reads a property. */
  get(name: string, property: string): Value {
    return this.#with(name, (element) => element.get(property));
  }

  /** Sets these properties, or none if one of them is wrong. */
  set(name: string, settings: readonly (readonly [string, Setting])[]): void {
    this.#with(name, (element) => {
      const properties = Object.fromEntries(settings);
      this.#messages.addSecrets(secretsOf({ factory: element.factoryName, properties }));
      for (const dryRun of [true, false]) {
        for (const [property, value] of settings) {
          applySetting(element, property, value, { dryRun, plan: this.#plan });
        }
      }
    });
  }
}
