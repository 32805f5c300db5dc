/**
 * Finds the links that cannot be made, by making them one at a time between scratch elements.
 * GStreamer's parser stops at the first, and does not say why.
 * @module
 */
import { Caps, Element, GstError, type Pad, type PadDirection } from "../../ffi/mod.ts";
import { mismatch } from "../diagnostics/mismatch.ts";
import type { Plan, Problem } from "../plan.ts";
import { fits, missingPad } from "./pad_names.ts";
import { is, type Part, templatesOf } from "./wiring.ts";

/** What one end of a link can carry, and its pad if that exists before the data does. */
interface Side {
  readonly caps: string;
  readonly pad?: Pad;
}

/** The side, or a sentence on why there is none. Of several pads, only one may suit `facing`. */
function sideOf(
  part: Part,
  direction: PadDirection,
  name: string | undefined,
  stack: DisposableStack,
  facing?: Side,
): Side | string {
  const free = part.element.pads().map((pad) => stack.use(pad)).filter((pad) =>
    pad.direction === direction && (name ?? pad.name) === pad.name && !stack.use(pad.peer())
  );
  const later = templatesOf(part, direction).filter((template) =>
    template.presence !== "always" && fits(template.name, name ?? template.name)
  );
  if (free.length === 1 && later.length === 0) return { caps: free[0].queryCaps(), pad: free[0] };
  if (free.length > 1 && later.length === 0 && facing) {
    using offered = Caps.parse(facing.caps);
    const [pad, other] = free.filter((pad) => offered.canIntersect(pad.queryCaps()));
    if (pad && !other) return { caps: pad.queryCaps(), pad };
  }
  if (is(part, "copies") && later.length > 0) {
    const pad = stack.use(part.element.requestPad(later[0].name));
    return { caps: pad.queryCaps(), pad };
  }
  const caps = [...free.map((pad) => pad.queryCaps()), ...later.map((template) => template.caps)];
  if (caps.length > 0) return { caps: caps.includes("ANY") ? "ANY" : caps.join(";") };
  const [side, cure] = direction === "src" ? ["output", "tee"] : ["input", "mixer or a muxer"];
  return missingPad(part, direction, name) ??
    `${part.element.factoryName}'s ${side} is already linked. Use a ${cure}.`;
}

/**
 * Links each pad to a stand-in for the other. Linked to each other, they would pass every later
 * question along the whole chain, at a cost that grows as its square.
 */
function standIn(from: Pad, offered: string, to: Pad, stack: DisposableStack): void {
  const [end, start] = [0, 1].map(() => stack.use(Element.make("capsfilter")));
  start.set("caps", [...new Set(offered.split("; "))].join("; "));
  from.link(stack.use(end.pad("sink")!));
  stack.use(start.pad("src")!).link(to);
}

function checkLink(
  source: Part,
  sink: Part,
  pads: readonly (string | undefined)[],
  stack: DisposableStack,
): string | undefined {
  try {
    const from = sideOf(source, "src", pads[0], stack);
    if (typeof from === "string") return from;
    const to = sideOf(sink, "sink", pads[1], stack, from);
    if (typeof to === "string") return to;
    using offered = Caps.parse(from.caps);
    if (!offered.canIntersect(to.caps)) {
      return `they ${mismatch(source.label, from.caps, sink.label, to.caps)}`;
    }
    if (from.pad && to.pad) standIn(from.pad, from.caps, to.pad, stack);
  } catch (error) {
    // What cannot be judged here is left to the parser.
    if (!(error instanceof GstError)) throw error;
  }
}

/** `parts` holds one for each of the plan's elements that could be made. */
export function checkLinks(plan: Plan, parts: readonly (Part | undefined)[]): Problem[] {
  using stack = new DisposableStack();
  return plan.links.flatMap(({ from, to }) => {
    const [source, sink] = [parts[from.element], parts[to.element]];
    if (!source || !sink || source.children.length + sink.children.length > 0) return [];
    const reason = checkLink(source, sink, [from.pad, to.pad], stack);
    return reason === undefined ? [] : {
      message: `Cannot link ${source.label} to ${sink.label}: ${reason}`,
      kind: "negotiation",
      element: sink.element.factoryName,
      origin: sink.planned.origin,
    };
  });
}
