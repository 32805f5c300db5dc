/**
 * Infers backwards, from the sinks to the sources, what is needed of each call.
 * @module
 */
import type { Host } from "../../../runtime/plan.ts";
import { consumersIn, type Flow, leadsByName, type Needed, rewrite, type Stage } from "../flow.ts";
import { everyFrame, type Needs } from "../model.ts";

/** What serves all of several paths. */
function together(paths: readonly Needs[]): Needs {
  if (paths.length === 0) return {};
  const held = paths.map(({ heldFrames }) => heldFrames);
  const takers = paths.flatMap(({ audio }) => audio ? [audio] : []);
  return {
    live: paths.some(({ live }) => live),
    paced: paths.some(({ paced }) => paced),
    ahead: paths.some(({ ahead }) => ahead),
    rate: paths.find(({ rate }) => rate)?.rate,
    heldFrames: held.includes(undefined)
      ? undefined
      : held.find((use) => use === "encoded once") ?? "first only",
    audio: takers[0]?.filter((codec) => takers.every((codecs) => codecs.includes(codec))),
    copiesSound: paths.some(({ copiesSound }) => copiesSound),
    copiedVideo: paths.find(({ copiedVideo }) => copiedVideo)?.copiedVideo,
    soundAlone: paths.every(({ soundAlone }) => soundAlone === "all")
      ? "all"
      : paths.some(({ soundAlone }) => soundAlone)
      ? "some"
      : undefined,
    straight: paths.every(({ straight }) => straight),
    soundReplaced: paths.every(({ soundReplaced }) => soundReplaced),
    opaque: paths.some(({ opaque }) => opaque),
    turned: paths.every(({ turned }) => turned),
    restarts: paths.some(({ restarts }) => restarts),
    inSequence: paths.some(({ inSequence }) => inSequence),
  };
}

/** The flow with each stage's needs. */
export function inferNeeds(flow: Flow, host: Host): Flow<Needed> {
  const consumers = consumersIn(flow);
  const needs = new Map<Stage, Needs>();

  function neededBy(consumer: Stage, stage: Stage): Needs {
    const { call, node, inputs, peers } = consumer;
    const after = needs.get(consumer)!;
    if (!inputs.includes(stage)) return { live: after.live, restarts: after.restarts };
    const own = call.needs!(after, { node, host }, inputs.indexOf(stage));
    return {
      // Another input may change while this one stands still.
      ...peers.some(leadsByName) ? everyFrame(own) : own,
      ...consumer.role !== "sink" && {
        copiedVideo: call.passesPackets ? after.copiedVideo : undefined,
        // A step that takes the picture needs it, whatever follows.
        soundAlone: call.passesPackets && !call.takes?.({ node, host }).video
          ? after.soundAlone
          : after.soundAlone && "some",
      },
      straight: consumer.role === "sink"
        ? own.audio !== undefined
        : after.straight && /^(queue|tee)$/.test(node.kind),
      ...call.replacesSound && { audio: undefined, soundReplaced: true },
    };
  }

  for (const stage of flow.toReversed()) {
    needs.set(stage, together(consumers.get(stage)!.map((each) => neededBy(each, stage))));
  }
  return rewrite<unknown, Needed>(
    flow,
    (stage, upstream) => ({ ...stage, ...upstream, needs: needs.get(stage)! }),
  );
}
