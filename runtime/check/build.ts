/**
 * Checks a plan and builds its pipeline.
 * @module
 */
import { ParseError, parseLaunch, type Pipeline } from "../../ffi/mod.ts";
import { checkElements } from "./elements.ts";
import { checkFiles } from "./files.ts";
import { lacksPads } from "./pad_names.ts";
import { checkEnds, type Finding } from "./structure.ts";
import { is, type Part, wire } from "./wiring.ts";
import { avoidDirectFb } from "../session/screen.ts";
import { preferLibavSound } from "../session/sound_decoders.ts";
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

async function checkShape(plan: Plan, parts: readonly Part[]): Promise<Finding[]> {
  const lacksQueue = (part: Part) =>
    is(part, "copies") && part.after.some((next) => !is(next, "queues"));
  if (!parts.some(lacksQueue)) return checkEnds(parts);
  const { checkTees } = await import("./tees.ts");
  const files = new Set(plan.outputs.map(({ origin }) => origin));
  return [...checkEnds(parts), ...checkTees(parts, ({ planned }) => files.has(planned.origin))];
}

/** The parser takes seconds to link a chain of more plain filters than this. */
const LONG_CHAIN = 48;

/** Whether the plan has such a chain, and no bin, whose links only the parser can judge. */
function isSlowToParse(parts: readonly Part[]): boolean {
  const depths = new Map<Part, number>();
  for (const part of parts) {
    depths.set(part, 1 + Math.max(0, ...part.before.map((before) => depths.get(before) ?? 0)));
  }
  return depths.values().some((depth) => depth > LONG_CHAIN) && !parts.some(({ parent }) => parent);
}

/** The plan's pipeline, or the parser's reason for making none. */
function parsed(plan: Plan): { pipeline?: Pipeline; gstMessage?: string } {
  try {
    return { pipeline: parseLaunch(plan.launch) };
  } catch (error) {
    if (!(error instanceof ParseError)) throw error;
    return { gstMessage: redactor(plan.secrets)(error.message) };
  }
}

/** What is wrong with the elements of one part of a sequence, or with the links between them. */
async function checkPart(plan: Plan): Promise<Problem[]> {
  using scratch = new DisposableStack();
  const { problems, made } = await checkElements(plan, scratch);
  if (problems.length > 0 || plan.problems.length > 0) return problems;
  const parts = wire(plan, made);
  const { pipeline, gstMessage = "it names a pad that is not there" } =
    lacksPads(plan, parts as Part[]) ? {} : parsed(plan);
  if (pipeline) return await pipeline.close().then(() => []);
  const unlinked = (await import("./links.ts")).checkLinks(plan, parts);
  const { origin } = plan.elements[0];
  return unlinked.length > 0
    ? unlinked
    : [{ message: `GStreamer cannot build a part of the sequence: ${gstMessage}.`, origin }];
}

/** The plan less the parts of its sequences, and what is wrong with those, each fault once. */
async function withoutParts(plan: Plan): Promise<[Plan, Problem[]]> {
  if (!plan.elements.some(({ part }) => part)) return [plan, []];
  const { outer, parts } = (await import("./parts.ts")).splitParts(plan);
  const problems = new Map<string, Problem>();
  for (const part of parts) {
    for (const problem of await checkPart(part)) problems.getOrInsert(problem.message, problem);
  }
  return [outer, [...problems.values()]];
}

/** Throws a `CheckError` with all that is wrong. A pipeline that is not `wanted` may be left unbuilt. */
async function examine(
  whole: Plan,
  isWanted: boolean,
): Promise<{ pipeline?: Pipeline; warnings: Problem[] }> {
  avoidDirectFb(whole);
  preferLibavSound(whole);
  const [plan, ofParts] = await withoutParts(whole);
  using scratch = new DisposableStack();
  const { problems: ofElements, made } = await checkElements(plan, scratch);
  const problems = [
    ...checkFiles(plan),
    ...await overwritten(whole),
    ...plan.problems,
    ...ofElements,
    ...ofParts.filter(({ message }) => !ofElements.some((each) => each.message === message)),
  ];
  const parts = wire(plan, made);
  // With an element, a name or a pad missing, the shape is not the one that was meant.
  const isWhole = plan.problems.length === 0 && parts.every((part) => part !== undefined);
  const hasPads = isWhole && !lacksPads(plan, parts);
  const shape = hasPads ? await checkShape(plan, parts) : [];
  problems.push(...shape.flatMap(({ certain, ...problem }) => certain ? problem : []));
  const warnings = [...plan.warnings, ...shape.filter(({ certain }) => !certain)];
  const parses = hasPads && problems.length === 0 && (isWanted || !isSlowToParse(parts));
  const { pipeline, gstMessage } = parses ? parsed(plan) : {};
  if (pipeline) return { pipeline, warnings };
  // A size that is refused would show again, as a link that cannot be made.
  if (!problems.some(({ kind }) => kind === "negotiation")) {
    const { checkLinks } = await import("./links.ts");
    problems.push(...checkLinks(plan, parts).map((problem) => ({ ...problem, gstMessage })));
  }
  if (problems.length === 0) {
    if (!parses) return { warnings };
    problems.push({ message: `GStreamer cannot build the pipeline: ${gstMessage}.`, gstMessage });
  }
  const redact = sentenceRedactor(plan.secrets);
  throw new CheckError(problems.map((each) => ({ ...each, message: redact(each.message) })));
}

/** The pipeline, not yet started, with its warnings, or a `CheckError` with all that is wrong. */
export async function build(plan: Plan): Promise<{ pipeline: Pipeline; warnings: Problem[] }> {
  const { pipeline, warnings } = await examine(plan, true);
  return { pipeline: pipeline!, warnings };
}

/** The warnings of a plan that can run, or a `CheckError` with all that is wrong. */
export async function verify(plan: Plan): Promise<Problem[]> {
  const { pipeline, warnings } = await examine(plan, false);
  await pipeline?.close();
  return warnings;
}
