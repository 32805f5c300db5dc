/**
 * Compiles a pipeline for this machine. The compiler is pure and cannot wait, so it is run, the
 * questions that it asked are answered, and it is run again until it asks nothing new.
 * @module
 */
import { version } from "../../ffi/mod.ts";
import { choose, THIS_MACHINE } from "./choice.ts";
import type { Outputs } from "../outputs/outputs.ts";
import { isAtHand, isInstalled, OWN_ELEMENTS } from "../plugin/load.ts";
import { installedPads, installedSizes } from "./pads.ts";
import type { PictureReader } from "./pictures.ts";
import type { Compile, Host, PadFacts, Plan } from "../plan.ts";

const COUNTS = "counts";

/** Whether a run tells its status: with the plugin if it is at hand, or even if it must be built. */
export type Watching = "if it can" | "always";

/** The plan for this machine. Without `outputs`, files keep the names that they were given. */
export async function compileHere(
  compile: Compile,
  outputs?: Outputs,
  watching?: Watching,
): Promise<Plan> {
  const answers = new Map<string, unknown>();
  const pads = new Map<string, PadFacts | undefined>();
  const open = new Map<string, () => Promise<unknown>>();
  function ask<T>(question: unknown, answer: () => Promise<T>): T | undefined {
    const key = JSON.stringify(question);
    if (!answers.has(key)) open.set(key, answer);
    return answers.get(key) as T | undefined;
  }

  /** Counting is no reason to build the plugin, but a plan that needs the plugin will have it. */
  async function mayCount(): Promise<boolean> {
    const own = plan.elements.some(({ make }) =>
      "factory" in make && OWN_ELEMENTS.has(make.factory)
    );
    return await (own ? isInstalled : isAtHand)("tally");
  }

  const sources = new Map<string | Blob, number>();
  /** What messages call each file in memory. */
  const labels = new Map<string, string>();
  using forCheck = new DisposableStack();
  async function fetchSource(source: string | Blob) {
    const { fetchPicture, labelOf } = await import("./fetch_picture.ts");
    const file = await fetchPicture(source);
    if ("failure" in file) return file;
    labels.set(file.name, labelOf(source));
    if (outputs) outputs.keepInput(file, labelOf(source));
    else forCheck.use(file);
    return file.name;
  }

  let plan: Plan;
  let hasPictures = false;
  let pictures: PictureReader | undefined;
  const { major, minor, micro } = version();
  const host: Host = {
    version: `${major}.${minor}.${micro}`,
    choose(candidates) {
      const index = ask(candidates.map(({ factories, trial }) => [factories, trial]), async () => {
        const { chosen } = await choose(candidates, THIS_MACHINE);
        return chosen && candidates.indexOf(chosen);
      });
      return index === undefined ? undefined : candidates[index];
    },
    pads: (factory) => pads.getOrInsertComputed(factory, installedPads),
    media: (location) =>
      ask(location, async () => await (await import("./media.ts")).mediaFacts(location)),
    counts: () => Boolean(outputs && ask(COUNTS, mayCount)),
    watches: () => watching === "always" || (watching !== undefined && host.counts()),
    countsBuffers: outputs && minor >= 20,
    picture(path, maxPixels) {
      hasPictures = true;
      const [facts, label] = [pictures?.picture?.(path, maxPixels), labels.get(path)];
      if (!facts || !("failure" in facts) || !label) return facts;
      return { failure: facts.failure.replace(path, () => label) };
    },
    fetched: (source) =>
      ask({ picture: sources.getOrInsert(source, sources.size) }, () => fetchSource(source)),
    folder(path) {
      hasPictures = true;
      return pictures?.folder?.(path);
    },
    subtitlesFault(path) {
      hasPictures = true;
      return pictures?.subtitlesFault?.(path);
    },
    sizes: installedSizes,
    output: (path, mode) => outputs?.pathFor(path, mode) ?? path,
    scratch: (path) => outputs?.scratchFor(path),
  };

  while (true) {
    plan = compile(host);
    // Pictures decide no other question, so they share a round with one.
    if (hasPictures && !pictures) {
      pictures = await (await import("./pictures.ts")).pictureReader();
      if (open.size === 0) continue;
    }
    if (open.size === 0) return plan;
    // Media first: what it holds decides which of the other questions still matter.
    const asked = [...open];
    const media = asked.filter(([key]) => key.startsWith("{"));
    const next = asked.find(([key]) => !key.includes(COUNTS)) ?? asked[0];
    for (const [key, answer] of media.length > 0 ? media : [next]) answers.set(key, await answer());
    open.clear();
  }
}
