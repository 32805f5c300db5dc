/**
 * Refuses a sink that is told to copy a track which does not reach it as it is stored.
 * @module
 */
import type { Host, Problem } from "../../../runtime/plan.ts";
import type { Node } from "../../calls/graph.ts";
import type { Flow, Stage, Tracked } from "../flow.ts";
import type { Intake } from "../model.ts";

type Known = Stage<Tracked>;

const either = new Intl.ListFormat("en", { type: "disjunction" });

/** A call as it is written. */
function titleOf({ node, origin, role }: Known): string {
  if (node.kind === "element") return `el.${node.argument}`;
  if ((origin as Node).kind !== node.kind) return 'the option "loop"';
  return role === "source" || /^(sequence|merge)$/.test(node.kind)
    ? `src.${node.kind}`
    : `.${node.kind}()`;
}

/** The stages that lead to this one by their first inputs, from the source on. */
function wayTo({ inputs: [before] }: Known): Known[] {
  return before ? [...wayTo(before), ...before.isAdded ? [] : [before]] : [];
}

function videoFault(sink: Known, holds: readonly string[]): string | undefined {
  const { video } = sink.inputs[0].clip;
  const culprit = wayTo(sink).find(({ call }) => !call.passesPackets);
  if (!video || video.codec && holds.includes(video.codec)) return undefined;
  if (!video.stored && culprit) {
    const cause = culprit.inputs.length > 0
      ? `${titleOf(culprit)} needs it decoded. Leave that out, or`
      : `${titleOf(culprit)} gives none that is coded. Read a video or a camera, or`;
    return `The video cannot be copied, since ${cause} leave out codec: "copy".`;
  }
  const name = video.codec === "other" ? video.mediaType : video.codec;
  return `The video cannot be copied: it is ${name}, and this output holds only ` +
    `${either.format(holds)}. Leave out codec: "copy" to encode it.`;
}

function soundFault(sink: Known, holds: readonly string[]): string | undefined {
  const { audio } = sink.inputs[0].clip;
  if (!audio || audio.codec) return undefined;
  const maker = wayTo(sink).find(({ clip }) => clip.audio === audio) ?? sink.inputs[0];
  const cause = maker.inputs.length > 0 && !maker.call.replacesSound
    ? `, since ${titleOf(maker)} needs it decoded. Leave that out, or leave`
    : `. It must be one stream of ${either.format(holds)} that no option changes, and that every ` +
      "output takes as it is. Leave";
  return `The sound cannot be copied${cause} out audioCodec: "copy" to encode it.`;
}

/** A problem for each copy that cannot be made. */
export function checkCopies(flow: Flow<Tracked>, host: Host): Problem[] {
  return flow.filter(({ role }) => role === "sink").flatMap((sink) => {
    const { video, audio, soundIs }: Intake = sink.call.takes?.({ node: sink.node, host }) ?? {};
    const faults = {
      codec: typeof video === "object" && video.mustCopy && videoFault(sink, video.copies),
      audioCodec: soundIs === "copied" && typeof audio === "object" && soundFault(sink, audio),
    };
    return Object.entries(faults)
      .flatMap(([key, message]) => message ? { message, key, origin: sink.origin } : []);
  });
}
