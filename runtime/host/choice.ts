/**
 * Chooses among candidates, such as encoders, by what this machine has.
 * @module
 */
import { GstError, parseLaunch } from "../../ffi/mod.ts";
import type { Candidate } from "../plan.ts";
import { isInstalled } from "../plugin/load.ts";

const TRIAL_TIMEOUT = 5000;

/** What the choice needs to know of a machine. */
export interface Inventory {
  has(factory: string): boolean | Promise<boolean>;
  /** Runs a short pipeline, and gives the reason if it fails. */
  trial(launch: string): string | undefined | Promise<string | undefined>;
}

/** The outcome of a choice. */
export interface Verdict<C extends Candidate> {
  readonly chosen?: C;
  /** Those before it, and why each was passed over. `installed` ones failed their trial. */
  readonly passedOver: readonly { candidate: C; installed: boolean; reason: string }[];
}

/** The first candidate whose elements are installed and start. It depends on nothing else. */
export async function choose<C extends Candidate>(
  candidates: readonly C[],
  inventory: Inventory,
): Promise<Verdict<C>> {
  const passedOver: Verdict<C>["passedOver"][number][] = [];
  for (const candidate of candidates) {
    const found = await Promise.all(candidate.factories.map((factory) => inventory.has(factory)));
    const missing = candidate.factories[found.indexOf(false)];
    if (missing) {
      passedOver.push({ candidate, installed: false, reason: `${missing} is not installed` });
      continue;
    }
    const failure = candidate.trial && await inventory.trial(candidate.trial);
    if (!failure) return { chosen: candidate, passedOver };
    passedOver.push({ candidate, installed: true, reason: `it does not start: ${failure}` });
  }
  return { passedOver };
}

async function runTrial(launch: string): Promise<string | undefined> {
  const outcome = Promise.withResolvers<string | undefined>();
  const timer = setTimeout(outcome.resolve, TRIAL_TIMEOUT, "it gave no frame in time");
  try {
    await using pipeline = parseLaunch(launch);
    pipeline.onMessage((message) => {
      if (message.type === "eos") outcome.resolve(undefined);
      if (message.type === "error") outcome.resolve(message.text);
    });
    if (await pipeline.setState("playing") === "failure") outcome.resolve("it refused to play");
    return await outcome.promise;
  } catch (error) {
    if (error instanceof GstError) return error.message;
    throw error;
  } finally {
    clearTimeout(timer);
  }
}

const passed = new Set<string>();

/** This machine. A failed trial is run again next time, as the hardware may only have been busy. */
export const THIS_MACHINE: Inventory = {
  has: isInstalled,
  async trial(launch) {
    const failure = passed.has(launch) ? undefined : await runTrial(launch);
    if (failure === undefined) passed.add(launch);
    return failure;
  },
};
