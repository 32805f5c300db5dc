/**
 * The compiler: a pure function from a description, and what is known of a machine, to a plan.
 * @module
 */
import { secretsOf } from "../../runtime/diagnostics/secrets.ts";
import type { Host, Plan } from "../../runtime/plan.ts";
import { call, type Graph } from "../calls/graph.ts";
import { syntaxFault } from "../launch/nested.ts";
import { printLaunch } from "../launch/print.ts";
import type { Line } from "../launch/syntax.ts";
import { type Flow, rewrite, type Tracked } from "./flow.ts";
import { buildElements, namer } from "./passes/build.ts";
import { addCapsCaches } from "./passes/caps_caches.ts";
import { checkCopies } from "./passes/copies.ts";
import { addEncoders, shareAdded } from "./passes/encoders.ts";
import { foldResize } from "./passes/fold_resize.ts";
import { writeLines } from "./passes/lines.ts";
import { inferNeeds } from "./passes/needs.ts";
import { settleSequences } from "./passes/sequences.ts";
import { checkSizes, pastPlayers } from "./passes/sizes.ts";
import { dropReplacedSound, soundLeftOut } from "./passes/sound.ts";
import { addTees } from "./passes/tees.ts";
import { inferTracks } from "./passes/tracks.ts";
import { unfitForParts } from "./passes/unfit_parts.ts";
import { unfold } from "./passes/unfold.ts";
import { addWatches } from "./passes/watches.ts";
import { topology } from "./topology.ts";
import { leadOf } from "./tracks.ts";
import { declareTraits, plainFiles } from "./traits.ts";

/** A machine of which nothing is known, which is what `String(pipeline)` is written for. */
export const ANY_HOST: Host = {
  choose: () => undefined,
  media: () => undefined,
  pads: () => undefined,
  counts: () => false,
  picture: () => undefined,
  sizes: () => undefined,
  output: (path) => path,
  scratch: () => undefined,
};

/** The longest of the known lengths that reach a sink, in milliseconds. */
function durationOf(flow: Flow<Tracked>): number | undefined {
  const lengths = flow.filter(({ role }) => role === "sink")
    .map(({ inputs }) => leadOf(inputs[0].clip).track.length ?? 0).filter(Number.isFinite);
  return Math.max(0, ...lengths) || undefined;
}

/** The flow with these names, by `id`, for the elements of its stages. */
function named(flow: Flow, names?: ReadonlyMap<number, string>): Flow {
  return !names ? flow : rewrite(flow, (stage, upstream) => {
    const [{ kind, argument, options }, name] = [stage.node, names.get(stage.id)];
    const node = name ? call(kind, argument, { ...options, name }) : stage.node;
    return { ...stage, ...upstream, node };
  });
}

/** Compiles a description. `lines` is the launch string before it is printed. */
export function compile(
  graph: Graph,
  host: Host = ANY_HOST,
  names?: ReadonlyMap<number, string>,
): Plan & { lines: readonly Line[] } {
  const sized = settleSequences(foldResize(named(unfold(graph), names)), host);
  const needed = dropReplacedSound(inferNeeds(sized, host));
  const tracked = inferTracks(needed, host);
  const { flow: watched, watches } = addWatches(tracked, host);
  const flow = shareAdded(addEncoders(watched, host));
  const name = namer(flow);
  const { graph: built, notes, alone } = buildElements(flow, host, name);
  const written = writeLines(addTees(addCapsCaches(built, host), name));
  const { elements, links, problems } = topology(written);
  const plain = plainFiles(elements);
  return {
    lines: written.lines,
    launch: printLaunch(written.lines),
    links,
    ...notes,
    ...declareTraits(elements),
    inputs: [...notes.inputs, ...plain.inputs],
    plainOutputs: plain.plainOutputs,
    problems: [
      ...notes.problems,
      ...checkCopies(tracked, host),
      ...unfitForParts(sized),
      ...checkSizes(flow, built, host),
      ...plain.problems,
      ...problems,
    ],
    warnings: [...notes.warnings, ...soundLeftOut(tracked, host), ...pastPlayers(flow, host)],
    secrets: elements.flatMap(({ make, properties }) =>
      secretsOf("uri" in make ? { properties: { uri: make.uri } } : { ...make, properties })
    ),
    watches,
    hasBranches: !alone,
    duration: durationOf(tracked),
    syntaxFault,
  };
}
