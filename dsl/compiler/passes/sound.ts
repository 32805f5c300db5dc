/**
 * Finds the sound that reaches no output, whether that was asked for or not.
 * @module
 */
import type { Host, Problem } from "../../../runtime/plan.ts";
import { consumersIn, type Flow, type Needed, rewrite, type Stage } from "../flow.ts";
import type { Tracked } from "../flow.ts";
import { soundBeside } from "../tracks.ts";

/** Takes out each step whose sound is replaced before anything gets it. */
export function dropReplacedSound(flow: Flow<Needed>): Flow<Needed> {
  return rewrite(
    flow,
    (stage, upstream) =>
      (stage.call.replacesSound || stage.call.changesSound) && stage.needs.soundReplaced
        ? upstream.inputs[0]
        : { ...stage, ...upstream },
  );
}

/** A warning for each sound that is left behind on the way to an output that could hold it. */
export function soundLeftOut(flow: Flow<Tracked>, host: Host): Problem[] {
  const consumers = consumersIn(flow);
  const heard = new Set<Stage<Tracked>>();
  const warnings: Problem[] = [];
  for (const stage of flow.toReversed()) {
    const { role, call, node, clip, origin } = stage;
    if (call.replacesSound) continue;
    const intake = role === "sink" ? call.takes?.({ node, host }) : undefined;
    const takesSound = intake?.audio ?? intake?.sound;
    if (takesSound || clip.lacksSound || consumers.get(stage)!.some((next) => heard.has(next))) {
      heard.add(stage);
    }
    if (takesSound || !heard.has(stage)) continue;
    for (const input of stage.inputs.toReversed()) {
      if (call.joinsSound?.(node, stage.inputs.indexOf(input))) continue;
      const source = soundBeside(input.clip)?.source;
      if (!source || source.basis === "assumed" || source === clip.audio?.source) continue;
      const reason = call.dropsSound ?? "a plain element is linked only to the video";
      const cure = source.basis === "found" ? " If that is meant, give it audio: false." : "";
      const message = `The sound of "${source.name}" is left out, since ${reason}.${cure}`;
      warnings.unshift({ message, origin });
    }
  }
  return warnings;
}
