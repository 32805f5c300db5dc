/**
 * Compiles a pipeline for this machine. The compiler is pure and cannot wait, so it is run, the
 * questions that it asked are answered, and it is run again until it asks nothing new.
 * @module
 */
import { version } from "../../ffi/mod.ts";
import { choose, THIS_MACHINE } from "./choice.ts";
import type { Outputs } from "../outputs/outputs.ts";
import { installedPads } from "./pads.ts";
import type { Compile, Host, PadFacts, Plan } from "../plan.ts";

/** The plan for this machine. Without `outputs`, files keep the names that they were given. */
export async function compileHere(compile: Compile, outputs?: Outputs): Promise<Plan> {
  const answers = new Map<string, unknown>();
  const pads = new Map<string, PadFacts | undefined>();
  const open = new Map<string, () => Promise<unknown>>();
  function ask<T>(question: unknown, answer: () => Promise<T>): T | undefined {
    const key = JSON.stringify(question);
    if (!answers.has(key)) open.set(key, answer);
    return answers.get(key) as T | undefined;
  }

  const { major, minor, micro } = version();
  const host: Host = {
    version: `${major}.${minor}.${micro}`,
    choose(candidates) {
      const index = ask(candidates.map(({ factories }) => factories), async () => {
        const { chosen } = await choose(candidates, THIS_MACHINE);
        return chosen && candidates.indexOf(chosen);
      });
      return index === undefined ? undefined : candidates[index];
    },
    pads: (factory) => pads.getOrInsertComputed(factory, installedPads),
    media: (location) =>
      ask(location, async () => await (await import("./media.ts")).mediaFacts(location)),
    output: (path, mode) => outputs?.pathFor(path, mode) ?? path,
    scratch: (path) => outputs?.scratchFor(path),
  };

  while (true) {
    const plan = compile(host);
    if (open.size === 0) return plan;
    // Media first: what it holds decides which of the other questions still matter.
    const [key, answer] = [...open].find(([key]) => key.startsWith("{")) ?? [...open][0];
    answers.set(key, await answer());
    open.clear();
  }
}
