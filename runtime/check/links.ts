/**
 * Finds the links that cannot be made, by making them one at a time between scratch elements.
 * GStreamer's parser stops at the first, and does not say why.
 * @module
 */
import {
  Caps,
  type Element,
  ElementFactory,
  GstError,
  type Pad,
  type PadDirection,
} from "../../ffi/mod.ts";
import { mismatch } from "../diagnostics/mismatch.ts";
import type { Plan, PlannedPad, Problem } from "../plan.ts";

/** What one end of a link can carry, and its pad if that exists before the data does. */
interface Side {
  readonly caps: string;
  readonly pad?: Pad;
}

function fits(template: string, name: string): boolean {
  return new RegExp(`^${RegExp.escape(template).replace(/(%|\\x25)[uds]/g, ".+")}$`).test(name);
}

/** The side, or a sentence on why there is none. */
function sideOf(
  element: Element,
  direction: PadDirection,
  name: string | undefined,
  stack: DisposableStack,
): Side | string {
  const pads = element.pads().map((pad) => stack.use(pad)).filter((pad) =>
    pad.direction === direction
  );
  const free = pads.filter((pad) => (name ?? pad.name) === pad.name && !stack.use(pad.peer()));
  using factory = ElementFactory.find(element.factoryName ?? "");
  const all = factory?.padTemplates().filter((template) => template.direction === direction) ?? [];
  const later = all.filter((template) =>
    template.presence !== "always" && fits(template.name, name ?? template.name)
  );
  if (free.length === 1 && later.length === 0) return { caps: free[0].queryCaps(), pad: free[0] };
  if (element.factoryName === "tee" && later.length > 0) {
    const pad = stack.use(element.requestPad(later[0].name));
    return { caps: pad.queryCaps(), pad };
  }
  const caps = [...free.map((pad) => pad.queryCaps()), ...later.map((template) => template.caps)];
  if (caps.length > 0) return { caps: caps.includes("ANY") ? "ANY" : caps.join(";") };
  const side = direction === "src" ? "output" : "input";
  if (all.length === 0) {
    return `${element.factoryName} has no ${side}, so it can only ${
      direction === "src" ? "end" : "start"
    } a chain.`;
  }
  if (name !== undefined && !pads.some((pad) => pad.name === name)) {
    return `${element.factoryName} has no ${side} "${name}". It has ${
      all.map((each) => each.name).join(", ")
    }.`;
  }
  return `${element.factoryName}'s ${side} is already linked. Use a ${
    direction === "src" ? "tee" : "mixer or a muxer"
  }.`;
}

function checkLink(
  from: Side | string,
  to: Side | string,
  names: readonly [string, string],
): string | undefined {
  if (typeof from === "string") return from;
  if (typeof to === "string") return to;
  try {
    using offered = Caps.parse(from.caps);
    if (!offered.canIntersect(to.caps)) {
      return `they ${mismatch(names[0], from.caps, names[1], to.caps)}`;
    }
    if (from.pad && to.pad) from.pad.link(to.pad);
  } catch (error) {
    // What cannot be judged here is left to the parser.
    if (!(error instanceof GstError)) throw error;
  }
}

/** `made` holds a scratch element for each of the plan's that could be made. */
export function checkLinks(plan: Plan, made: readonly (Element | undefined)[]): Problem[] {
  using stack = new DisposableStack();
  const bins = new Set(plan.elements.map(({ parent }) => parent));
  const label = ({ element }: PlannedPad) =>
    made[element]!.factoryName === "capsfilter" ? "the caps filter" : made[element]!.factoryName!;
  return plan.links.flatMap(({ from, to }) => {
    const [source, sink] = [made[from.element], made[to.element]];
    if (!source || !sink || bins.has(from.element) || bins.has(to.element)) return [];
    const names = [label(from), label(to)] as const;
    const reason = checkLink(
      sideOf(source, "src", from.pad, stack),
      sideOf(sink, "sink", to.pad, stack),
      names,
    );
    return reason === undefined ? [] : {
      message: `Cannot link ${names[0]} to ${names[1]}: ${reason}`,
      kind: "negotiation",
      element: sink.factoryName,
      origin: plan.elements[to.element].origin,
    };
  });
}
