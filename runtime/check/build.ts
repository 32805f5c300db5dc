/**
 * Checks a plan and builds its pipeline.
 * @module
 */
import { ParseError, parseLaunch, type Pipeline } from "../../ffi/mod.ts";
import { checkElements } from "./elements.ts";
import { checkFiles } from "./files.ts";
import { avoidDirectFb } from "../session/screen.ts";
import { CheckError } from "../diagnostics/errors.ts";
import type { Plan, Problem } from "../plan.ts";
import { redactor, sentenceRedactor } from "../diagnostics/redact.ts";

/** The inputs that a plain sink would empty. */
async function overwritten(plan: Plan): Promise<Problem[]> {
  if (!plan.elements.some(({ make, properties }) => "uri" in make || properties.location)) {
    return [];
  }
  return (await import("../outputs/own_inputs.ts")).emptiedInputs(plan);
}

/** The pipeline, not yet started, or a `CheckError` with all that is wrong. */
export async function build(plan: Plan): Promise<Pipeline> {
  avoidDirectFb(plan);
  using scratch = new DisposableStack();
  const { problems: ofElements, made } = await checkElements(plan, scratch);
  const problems = [
    ...checkFiles(plan),
    ...await overwritten(plan),
    ...plan.problems,
    ...ofElements,
  ];
  let gstMessage: string | undefined;
  try {
    if (problems.length === 0) return parseLaunch(plan.launch);
  } catch (error) {
    if (!(error instanceof ParseError)) throw error;
    gstMessage = redactor(plan.secrets)(error.message);
  }
  const { checkLinks } = await import("./links.ts");
  problems.push(...checkLinks(plan, made).map((problem) => ({ ...problem, gstMessage })));
  if (problems.length === 0) {
    problems.push({ message: `GStreamer cannot build the pipeline: ${gstMessage}.`, gstMessage });
  }
  const redact = sentenceRedactor(plan.secrets);
  throw new CheckError(problems.map((each) => ({ ...each, message: redact(each.message) })));
}
