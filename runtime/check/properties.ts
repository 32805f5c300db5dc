/**
 * Sets a plan's property values on real elements, and words what goes wrong.
 * @module
 */
import { Element, type GstObject, PropertyError } from "../../ffi/mod.ts";
import { suggestion } from "../diagnostics/suggest.ts";
import type { Plan, PlannedElement } from "../plan.ts";

/** A value as a plan holds it. */
export type Setting = PlannedElement["properties"][string];

/** The parts of a plan by which a description in a property is judged. */
export type Judge = Pick<Plan, "elements" | "syntaxFault">;

/** A bar between two descriptions, which is one that no quotes enclose. */
const BETWEEN = / \| (?=(?:\\.|"(?:\\.|[^"\\])*"|[^"\\])*$)/s;

/** What GStreamer's parser will read of this property's text. It crashes on some syntax errors. */
function descriptionsIn(object: GstObject, name: string, text: string, plan?: Judge): string[] {
  // The plan is searched only for these two, or a long chain would take quadratic time.
  const restarts = (name === "feed" || name === "backups") && object instanceof Element &&
    plan?.elements.some(({ make, traits }) =>
      "factory" in make && make.factory === object.factoryName && traits?.includes("restarts")
    );
  if (restarts && name === "feed") return [text];
  if (restarts && name === "backups" && text) return text.split(BETWEEN);
  const info = object.property(name);
  return info?.kind === "object" && info.type !== "GstEncodingProfile" ? [text] : [];
}

/** Sets one property exactly as the launch string would. Throws a `PropertyError`. */
export function applySetting(
  element: GstObject,
  name: string,
  value: Setting,
  { dryRun = false, plan }: { dryRun?: boolean; plan?: Judge },
): void {
  const fault = typeof value === "string" &&
    descriptionsIn(element, name, value, plan).map((each) => plan?.syntaxFault?.(each)).find(
      Boolean,
    );
  if (fault) {
    const owner = (element instanceof Element && element.factoryName) || element.name;
    throw new PropertyError(`Cannot set ${name} of ${owner}: ${fault}`, {
      problem: "invalid",
      owner,
      property: name,
    });
  }
  if (typeof value === "string") element.set(name, value, { dryRun });
  else element.setText(name, value === null ? "NULL" : String(value), { dryRun });
}

/** The error's sentence, with the nearest name where a name was misspelt. */
export function explainProperty({ message, fault }: PropertyError): string {
  const { problem, owner, property, value, choices = [] } = fault;
  if (problem === "unknown") {
    const word = property.replace(/.*::/, "");
    // The start of just one name stands for it, as `x` does for `xpos`.
    const longer = choices.filter((name) => name.startsWith(word));
    return `${owner} has no property "${property}".${
      suggestion(longer.length === 1 ? longer[0] : word, choices, "properties")
    }`;
  }
  return message.replace(/\.?$/, ".") +
    (typeof value === "string" ? suggestion(value, choices) : "");
}
