/**
 * The making of one row, from its check to its record.
 * @module
 */
import { dirname, resolve } from "node:path";
import { compile } from "../../dsl/compiler/compile.ts";
import { type Loaded, locate } from "../../dsl/file/places.ts";
import { run, type Warning } from "../../runtime/mod.ts";
import { writeError } from "../../runtime/outputs/outputs.ts";
import type { Host, Plan } from "../../runtime/plan.ts";
import type { RowChecker, Values } from "./check.ts";
import { unfitForBatch } from "./files.ts";
import { RowRecord } from "./record.ts";
import { failed, rowErrorOf, type RowResult } from "./result.ts";

function makeFolders(outputs: readonly string[]): void {
  for (const path of outputs) {
    try {
      Deno.mkdirSync(dirname(path), { recursive: true });
    } catch (cause) {
      throw writeError(path, cause);
    }
  }
}

async function play(loaded: Loaded, strict: boolean): Promise<RowResult> {
  const warnings = new Map<string, Warning>();
  const onWarning = (warning: Warning) => warnings.set(warning.message, warning);
  let plan!: Plan;
  // Only a look at an address tells whether it is live.
  const compileRow = (host: Host) => {
    plan = compile(loaded.graph, host);
    return { ...plan, problems: [...plan.problems, ...unfitForBatch(plan)] };
  };
  try {
    // With a signal of its own, the run does not answer those of the process.
    const { signal } = new AbortController();
    const result = await run(compileRow, { strict, onWarning, signal });
    const outputs = [...result.outputs, ...plan.plainOutputs.map(({ path }) => resolve(path))];
    return { status: "made", outputs, warnings: result.warnings };
  } catch (error) {
    return failed(rowErrorOf(locate(error, loaded)), [...warnings.values()]);
  }
}

/** How a row is made. */
export interface MakeOptions {
  readonly strict: boolean;
  readonly force: boolean;
  /** Is called as the row begins to run, if it does. */
  onBegin(outputs: readonly string[]): void;
}

/** Checks a row, makes it unless it is done, and records it. */
export async function makeRow(
  checker: RowChecker,
  values: Values,
  { strict, force, onBegin }: MakeOptions,
): Promise<RowResult> {
  try {
    const row = await checker.check(values);
    const record = RowRecord.of(row);
    const earlier = !force && record.read({ strict });
    if (earlier) return { status: "skipped", ...earlier };
    onBegin(row.outputs);
    makeFolders(row.outputs);
    record.erase();
    const result = await play(row.loaded, strict);
    if (result.status === "made") record.write(result);
    return result;
  } catch (error) {
    return failed(rowErrorOf(error));
  }
}
