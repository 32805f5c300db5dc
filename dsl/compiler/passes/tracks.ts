/**
 * Infers forwards the tracks that each call gives, with converters where a call needs them.
 * @module
 */
import type { Host } from "../../../runtime/plan.ts";
import { call as makeNode, type Node } from "../../calls/graph.ts";
import { convertersFor, STORED_DECODER } from "../converters.ts";
import { type Flow, type Needed, rewrite, type Stage, type Tracked } from "../flow.ts";
import type { Upstream } from "../flow.ts";
import type { Behaviour, Intake, Setting } from "../model.ts";
import { leadOf, withLead } from "../tracks.ts";

type Untracked = Omit<Stage<Needed>, keyof Upstream<Needed>> & Upstream<Tracked>;

/** What a stage's call is told of its surroundings. */
export function settingOf({ node, needs, ...stage }: Untracked, host: Host): Setting<Node> {
  const [inputs, peers] = [stage.inputs, stage.peers].map((all) => all.map(({ clip }) => clip));
  return { node, host, needs, input: inputs[0] ?? {}, inputs, peers };
}

function withTracks(stage: Untracked, host: Host): Stage<Tracked> {
  const setting = settingOf(stage, host);
  const clip = stage.call.tracks(setting);
  // A picture stands still only if all that goes into it does.
  const moves = leadOf(clip).track.changes === "rarely" &&
    [...setting.inputs, ...setting.peers].some((each) => leadOf(each).track.changes !== "rarely");
  return { ...stage, clip: moves ? withLead(clip, { changes: undefined }) : clip };
}

/** A stage of the compiler's own, for the sake of `served`. Equal `kind`s and `argument`s do alike. */
export function addedStage<Argument>(
  served: Untracked,
  inputs: Flow<Tracked>,
  [kind, argument, call]: readonly [string, Argument, Behaviour<Node<Argument>>],
  host: Host,
): Stage<Tracked> {
  const [node, { scope }] = [makeNode(kind, argument), inputs[0]];
  const own = { role: "step", call, node, scope, inputs, peers: [], isAdded: true } as const;
  return withTracks({ ...served, ...own }, host);
}

const mustCopy = ({ video }: Intake) => typeof video === "object" && video.mustCopy;

/** The flow with each stage's clip, and with each input in the form that its call takes. */
export function inferTracks(flow: Flow<Needed>, host: Host): Flow<Tracked> {
  return rewrite<Needed, Tracked>(flow, (before, upstream) => {
    const stage = { ...before, ...upstream };
    const intake = stage.call.takes?.({ node: stage.node, host }) ?? {};
    const inputs = stage.inputs.map((input) => {
      if (input.clip.video?.stored) {
        if (stage.call.passesPackets ? stage.needs.copiedVideo : mustCopy(intake)) return input;
        input = addedStage(stage, [input], STORED_DECODER, host);
      }
      for (const converter of convertersFor(input.clip, intake, stage.node.kind)) {
        input = addedStage(stage, [input], converter, host);
      }
      return input;
    });
    return withTracks({ ...stage, inputs }, host);
  });
}
