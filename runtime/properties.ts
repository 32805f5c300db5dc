/**
 * Sets a plan's property values on real elements, and words what goes wrong.
 * @module
 */
import { closestString } from "@std/text/closest-string";
import type { GstObject, PropertyError } from "../ffi/mod.ts";
import type { PlannedElement } from "./plan.ts";

/** A value as a plan holds it. */
export type Setting = PlannedElement["properties"][string];

/** Sets one property exactly as the launch string would. Throws a `PropertyError`. */
export function applySetting(
  element: GstObject,
  name: string,
  value: Setting,
  dryRun = false,
): void {
  if (typeof value === "string") element.set(name, value, { dryRun });
  else element.setText(name, value === null ? "NULL" : String(value), { dryRun });
}

/** A sentence that offers the nearest of `names`, or nothing if there are none. */
export function suggestion(name: string, names: readonly string[]): string {
  return names.length === 0 ? "" : ` Did you mean "${closestString(name.slice(0, 64), names)}"?`;
}

/** The error's sentence, with the nearest name where a name was misspelt. */
export function explainProperty({ message, fault }: PropertyError): string {
  const { problem, owner, property, value, choices = [] } = fault;
  if (problem === "unknown") {
    return `${owner} has no property "${property}".${
      suggestion(property.replace(/.*::/, ""), choices)
    }`;
  }
  return message.replace(/\.?$/, ".") +
    (typeof value === "string" ? suggestion(value, choices) : "");
}
