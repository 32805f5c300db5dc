/**
 * What these tests wait for, and ask of a result.
 * @module
 */
import { assert, assertEquals, assertRejects } from "@std/assert";
import { type Pipeline, PipelineError, type RunningPipeline } from "../../../mod.ts";
import { until } from "../../support/system.ts";

/** Waits until each sink has had this many more frames. Rejects if the run fails first. */
export async function flows(running: RunningPipeline, count: number): Promise<void> {
  const frames = async () =>
    Math.min(...(await running.status()).sinks.map((it) => it.frames ?? 0));
  const enough = async () => {
    const wanted = await frames() + count;
    await until(async () => await frames() >= wanted);
  };
  await enough().catch(async (error) => {
    await running.stop();
    throw error;
  });
}

/** The error of a run that must fail. */
export const failure = (job: Pipeline): Promise<PipelineError> =>
  assertRejects(() => job.run(), PipelineError);

/** Asserts that an MP4 has its index, which only a recording that was finished gets. */
export function assertFinished(path: string): void {
  const bytes = Deno.readFileSync(path);
  const view = new DataView(bytes.buffer);
  const boxes: string[] = [];
  for (let at = 0; at < bytes.length;) {
    boxes.push(String.fromCharCode(...bytes.subarray(at + 4, at + 8)));
    const size = view.getUint32(at);
    at += size === 1 ? Number(view.getBigUint64(at + 8)) : size;
    assert(size > 0 && at <= bytes.length, `${boxes}`);
  }
  assertEquals([boxes.includes("moov"), boxes.includes("moof")], [true, false], `${boxes}`);
}

/** Runs cases that are mostly waiting side by side, and reports each as a step. */
export async function sideBySide(
  t: Deno.TestContext,
  cases: Record<string, () => Promise<unknown>>,
): Promise<void> {
  const results = Object.entries(cases).map(([name, run]) => [name, run()] as const);
  await Promise.allSettled(results.map(([, result]) => result));
  for (const [name, result] of results) await t.step(name, async () => void await result);
}
