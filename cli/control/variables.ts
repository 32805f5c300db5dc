/**
 * The variables of a running pipeline file. A new value is set by reading the file's text again
 * with it, and setting the properties in which the two readings differ.
 * @module
 */
import type { RunningPipeline } from "../../dsl/builders/pipeline.ts";
import { compile } from "../../dsl/compiler/compile.ts";
import { nameOf } from "../../dsl/compiler/flow.ts";
import { CALLS } from "../../dsl/calls/table.ts";
import { reload } from "../../dsl/file/load.ts";
import type { Loaded } from "../../dsl/file/places.ts";
import { checkFiles } from "../../runtime/check/files.ts";
import { CheckError } from "../../runtime/diagnostics/errors.ts";
import { suggestion } from "../../runtime/diagnostics/suggest.ts";
import { pictureReader } from "../../runtime/host/pictures.ts";
import { type Change, changesBetween } from "./changes.ts";
import { Refusal } from "./guard.ts";

type Value = string | number | boolean;

/** What the port shows of a variable. The value of a fixed one may be a secret, and is left out. */
export type Shown = { name: string; value: string } | { name: string; fixed: string };

/** What a variable changes, found by giving it a value that is a text, a path and a volume. */
async function tryOut(loaded: Loaded, name: string): Promise<Change[] | string> {
  try {
    const other = await reload(
      loaded,
      new Map([[name, loaded.variables.get(name) === "1" ? 0 : 1]]),
    );
    return changesBetween(loaded.graph, other.graph);
  } catch (error) {
    if (error instanceof CheckError) return "it fills something that is fixed at the start";
    throw error;
  }
}

/** Why a new picture cannot be shown, if it cannot. */
async function faultOf(
  { stage: { role, node }, property, value }: Change,
): Promise<string | undefined> {
  const { path, steers } = CALLS[role][node.kind];
  if (!path || steers?.argument !== property) return undefined;
  const inputs = [{ path: String(value), element: node.kind }];
  const [problem] = checkFiles({ ...compile([]), inputs });
  if (problem) return problem.message;
  if (!Deno.statSync(String(value)).isFile) return `"${value}" is no ordinary file.`;
  const facts = (await pictureReader()).picture?.(String(value), Object(node.options).maxPixels);
  return facts && "failure" in facts ? facts.failure : undefined;
}

/** The variables of one run. */
export class Variables {
  /** The names to give the elements that have none, by the `id` of their stage. */
  readonly names = new Map<number, string>();
  readonly #fixed = new Map<string, string>();
  #loaded: Loaded;
  #turn: Promise<unknown> = Promise.resolve();

  private constructor(loaded: Loaded) {
    this.#loaded = loaded;
  }

  /** Finds out which variables of the file can be set. */
  static async of(loaded: Loaded): Promise<Variables> {
    const variables = new Variables(loaded);
    for (const name of loaded.variables.keys()) {
      const changes = await tryOut(loaded, name);
      if (typeof changes === "string") variables.#fixed.set(name, changes);
      else if (changes.length === 0) variables.#fixed.set(name, "nothing in the pipeline uses it");
      for (const { stage } of typeof changes === "string" ? [] : changes) {
        variables.names.set(stage.id, nameOf(stage) ?? `gstpipe-${stage.node.kind}-${stage.id}`);
      }
    }
    return variables;
  }

  /** Each variable, with its value or with why it is fixed. */
  list(): Shown[] {
    return [...this.#loaded.variables].map(([name, value]) =>
      this.#fixed.has(name) ? { name, fixed: this.#fixed.get(name)! } : { name, value }
    );
  }

  #checked(values: Record<string, unknown>): Map<string, Value> {
    const known = [...this.#loaded.variables.keys()];
    return new Map(
      Object.entries(values).map(([name, value]) => {
        if (!known.includes(name)) {
          const advice = suggestion(name, known, "variables");
          throw new Refusal(400, `The file has no variable ${JSON.stringify(name)}.${advice}`);
        }
        if (this.#fixed.has(name)) {
          const reason = this.#fixed.get(name);
          throw new Refusal(409, `"${name}" cannot be set now: ${reason}. Restart with --set.`);
        }
        if (typeof value === "object") {
          throw new Refusal(400, `"${name}" must be a string, a number or a boolean.`);
        }
        return [name, value as Value];
      }),
    );
  }

  async #set(running: RunningPipeline, values: Record<string, unknown>): Promise<void> {
    const next = await reload(this.#loaded, this.#checked(values)).catch((error) => {
      if (!(error instanceof CheckError)) throw error;
      throw new Refusal(400, error.problems.map(({ message }) => message).join(" "));
    });
    const changes = changesBetween(this.#loaded.graph, next.graph);
    if (typeof changes === "string") throw new Refusal(409, `That cannot be set now: ${changes}.`);
    for (const change of changes) {
      const fault = await faultOf(change);
      if (fault) throw new Refusal(400, fault);
    }
    // Every element is found before any is changed.
    const elements = changes.map(({ stage }) => running.element(this.names.get(stage.id)!));
    changes.forEach(({ property, value }, index) => elements[index].set({ [property]: value }));
    this.#loaded = next;
  }

  /** Sets all of these, or throws a `Refusal` and sets none. Calls take turns. */
  set(running: RunningPipeline, values: Record<string, unknown>): Promise<void> {
    const work = this.#turn.then(() => this.#set(running, values));
    this.#turn = work.catch(() => {});
    return work;
  }
}
