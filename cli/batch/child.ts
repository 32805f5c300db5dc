/**
 * The program of a child process, which runs one row after another until it is killed.
 * @module
 */
import { dirname, resolve } from "node:path";
import { compile } from "../../dsl/compiler/compile.ts";
import { locate } from "../../dsl/file/places.ts";
import { Source } from "../../dsl/file/source.ts";
import { Template } from "../../dsl/file/template.ts";
import { dieWithParent } from "../../ffi/core/process.ts";
import { PipelineError } from "../../runtime/diagnostics/errors.ts";
import { run, type Warning } from "../../runtime/mod.ts";
import { fileFailure } from "../../runtime/outputs/files.ts";
import type { Host, Plan } from "../../runtime/plan.ts";
import { out } from "../common/terminal.ts";
import { type Briefing, encode, messagesIn, type Order } from "./channel.ts";
import { outputsOf, unfitForBatch } from "./files.ts";
import { failed, rowErrorOf, type RowResult } from "./result.ts";

/** Where this module is: among the sources, or in the package's bundle. */
export const PROGRAM: string = import.meta.url;

function makeFolders(plan: Plan): void {
  for (const { path } of outputsOf(plan)) {
    try {
      Deno.mkdirSync(dirname(path), { recursive: true });
    } catch (cause) {
      const { message, kind } = fileFailure("write", path, cause);
      throw new PipelineError(message, { kind, cause });
    }
  }
}

async function runRow(template: Template, order: Order, strict: boolean): Promise<RowResult> {
  const loaded = template.fill(new Map(order));
  const warnings: Warning[] = [];
  const onWarning = (warning: Warning) => {
    if (!warnings.some(({ message }) => message === warning.message)) warnings.push(warning);
  };
  // Only a look at an address tells whether it is live.
  const compileRow = (host: Host) => {
    const plan = compile(loaded.graph, host);
    return { ...plan, problems: [...plan.problems, ...unfitForBatch(plan)] };
  };
  try {
    const plan = compile(loaded.graph);
    makeFolders(plan);
    // With a signal of its own, the run does not answer those of the process.
    const result = await run(compileRow, {
      strict,
      onWarning,
      signal: new AbortController().signal,
    });
    const outputs = [...result.outputs, ...plan.plainOutputs.map(({ path }) => resolve(path))];
    return { status: "made", outputs, warnings: result.warnings };
  } catch (error) {
    return failed(rowErrorOf(locate(error, loaded)), warnings);
  }
}

async function serve(): Promise<void> {
  // Ctrl-C and a service manager signal every process. What becomes of a row is for the parent to say.
  for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"] as const) {
    Deno.addSignalListener(signal, () => {});
  }
  dieWithParent();
  const messages = messagesIn<Briefing | Order>(Deno.stdin.readable);
  const { value: briefing } = await messages.next();
  if (!briefing) return;
  const { name, text, folder, given, strict } = briefing as Briefing;
  const template = new Template(new Source(name, text), folder, new Map(given));
  out.write(encode("ready"));
  for await (const order of messages) {
    out.write(encode(await runRow(template, order as Order, strict)));
  }
}

if (import.meta.main) serve().then(() => Deno.exit());
