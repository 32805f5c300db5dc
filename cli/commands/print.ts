import { dirname } from "node:path";
import { trace } from "../../dsl/file/places.ts";
import type { Source } from "../../dsl/file/source.ts";
import { printShellLine } from "../../dsl/launch/shell.ts";
import { verify } from "../../runtime/check/build.ts";
import { CheckError, PipelineError } from "../../runtime/diagnostics/errors.ts";
import { emptiedInputs } from "../../runtime/outputs/own_inputs.ts";
import { printableMessage } from "../../runtime/diagnostics/printable.ts";
import type { Problem } from "../../runtime/plan.ts";
import { OWN_ELEMENTS, ownPluginPath } from "../../runtime/plugin/load.ts";
import { type Command, define } from "../common/command.ts";
import { type LocalPlan, localPlan } from "../common/local_plan.ts";
import { SET, variables, withFile } from "../common/pipeline_file.ts";
import { err, out } from "../common/terminal.ts";

async function problemsOf(plan: LocalPlan): Promise<readonly Problem[]> {
  if (!plan.isLocal) return [...plan.problems, ...plan.warnings];
  try {
    return await verify(plan);
  } catch (error) {
    if (error instanceof CheckError) return [...error.problems, ...plan.warnings];
    throw error;
  }
}

async function pluginNote({ isLocal }: LocalPlan): Promise<string> {
  const folder = isLocal && await ownPluginPath().then(dirname, (error) => {
    if (!(error instanceof PipelineError)) throw error;
  });
  if (!folder) return "The line needs gstpipe's plugin on GST_PLUGIN_PATH.";
  const word = /^[\w./-]+$/.test(folder) ? folder : `'${folder.replaceAll("'", "'\\''")}'`;
  return `The line needs gstpipe's plugin: export GST_PLUGIN_PATH=${word}`;
}

/** What stops the line from running here is only a warning, as it may be for another machine. */
async function advise(plan: LocalPlan, source: Source): Promise<void> {
  if (!plan.isLocal) {
    err.line(
      "GStreamer is out of reach, so the line assumes the usual encoders, and audio in media.",
    );
  }
  for (
    const { message } of source.place((await problemsOf(plan)).map(trace))
  ) {
    err.line(`${err.yellow("warning:")} ${printableMessage(message)}`);
  }
  if (plan.elements.some(({ make }) => "factory" in make && OWN_ELEMENTS.has(make.factory))) {
    err.line(await pluginNote(plan));
  }
}

export const command: Command = define({
  about: "Prints a file as a gst-launch-1.0 line for a shell. The line holds any passwords.",
  operands: "FILE",
  options: { set: SET },
  examples: ["gstpipe print slate.yaml"],
  run: ([path], { set }) =>
    withFile(path, variables(set), async ({ graph, source }) => {
      const plan = await localPlan(graph);
      if (plan.unprintable) throw new CheckError([{ message: plan.unprintable }]);
      const emptied = emptiedInputs(plan, { asPrinted: true });
      if (emptied.length > 0) throw new CheckError(emptied);
      await advise(plan, source);
      out.line(printShellLine(plan.lines));
    }),
});
