/**
 * Judges the pads that links name by their elements' templates. The parser does not, for an element
 * whose pads come with the data: it waits for a pad of any name.
 * @module
 */
import type { PadDirection } from "../../ffi/mod.ts";
import type { Plan } from "../plan.ts";
import { type Part, templatesOf } from "./wiring.ts";

const PLACEHOLDER = /(%\d*[a-z])/;

/** Whether a template such as `video_%u` or `src_%08x` can make a pad of this name. */
export function fits(template: string, name: string): boolean {
  const pattern = template.split(PLACEHOLDER).map((piece, index) =>
    index % 2 === 0 ? RegExp.escape(piece) : piece === "%s" ? ".+" : `(-?[\\da-f]+|${piece})`
  );
  return new RegExp(`^${pattern.join("")}$`).test(name);
}

/** Why the part can never have this pad, or with no `name` any on that side, if that is so. */
export function missingPad(part: Part, direction: PadDirection, name?: string): string | undefined {
  const templates = templatesOf(part, direction).map((template) => template.name);
  const [side, place] = direction === "src" ? ["output", "end"] : ["input", "start"];
  const factory = part.element.factoryName;
  if (templates.length === 0) return `${factory} has no ${side}, so it can only ${place} a chain.`;
  if (name === undefined || templates.some((template) => fits(template, name))) return undefined;
  using existing = part.element.pad(name);
  // rtspsrc and its like hand on the pads of their RTP session, under that one's names.
  if (existing?.direction === direction || /Source\/Network/.test(part.klass)) return undefined;
  return `${factory} has no ${side} "${name}". It has ${templates.join(", ")}.`;
}

/** Whether a link needs a pad that no template can make. `checkLinks` words it. */
export function lacksPads({ links }: Plan, parts: readonly Part[]): boolean {
  return links.some(({ from, to }) => {
    const [source, sink] = [parts[from.element], parts[to.element]];
    // A bin has the pads that the parser gives it.
    if ([source, sink].some((part) => part.children.length > 0 || part.templates.length === 0)) {
      return false;
    }
    return missingPad(source, "src", from.pad) ?? missingPad(sink, "sink", to.pad);
  });
}
