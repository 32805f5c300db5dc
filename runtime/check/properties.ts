/**
 * Sets a plan's property values on real elements, and words what goes wrong.
 * @module
 */
import { Element, type GstObject, PropertyError } from "../../ffi/mod.ts";
import { suggestion } from "../diagnostics/suggest.ts";
import type { PlannedElement, SyntaxFault } from "../plan.ts";

/** A value as a plan holds it. */
export type Setting = PlannedElement["properties"][string];

/** Whether GStreamer's parser reads this property's text. It crashes on some syntax errors. */
function takesDescription(object: GstObject, name: string): boolean {
  if (name === "feed" && object instanceof Element) return object.factoryName === "feedswitch";
  const info = object.property(name);
  return info?.kind === "object" && info.type !== "GstEncodingProfile";
}

/** Sets one property exactly as the launch string would. Throws a `PropertyError`. */
export function applySetting(
  element: GstObject,
  name: string,
  value: Setting,
  { dryRun = false, syntaxFault }: { dryRun?: boolean; syntaxFault?: SyntaxFault },
): void {
  const fault = typeof value === "string" && takesDescription(element, name) &&
    syntaxFault?.(value);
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
