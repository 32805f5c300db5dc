/**
 * Checks that a plan's elements exist and take its properties, on scratch copies of them.
 * @module
 */
import { Element, ElementFactory, GstError, type GstObject, PropertyError } from "../../ffi/mod.ts";
import { suggestion } from "../diagnostics/suggest.ts";
import type { PlannedElement, Problem } from "../plan.ts";
import { loadOwnPlugin, OWN_ELEMENTS } from "../plugin/load.ts";
import { misspeltFields } from "./caps_fields.ts";
import { applySetting, explainProperty, type Judge } from "./properties.ts";

async function explainMissing(factory: string): Promise<string> {
  const { packageOf } = await import("../host/packages.generated.ts");
  const debianPackage = packageOf(factory);
  if (debianPackage) {
    return `The element "${factory}" is not installed. On Debian and Ubuntu: sudo apt install ${debianPackage}`;
  }
  const names = ElementFactory.list().map((each) => {
    using installed = each;
    return installed.name;
  });
  const cure = suggestion(factory, [...names, ...OWN_ELEMENTS]) ||
    ' "gstpipe inspect" lists the elements, and searches them.';
  return `There is no element "${factory}".${cure}`;
}

/** Makes the element, or gives the reason why it cannot be made. */
async function make({ make }: PlannedElement): Promise<Element | string> {
  const failure = "factory" in make && OWN_ELEMENTS.has(make.factory) && await loadOwnPlugin();
  try {
    return "uri" in make ? Element.fromUri(make.as, make.uri) : Element.make(make.factory);
  } catch (error) {
    if (!(error instanceof GstError)) throw error;
    return "uri" in make ? error.message : failure || await explainMissing(make.factory);
  }
}

/** The child of `child::property`, if it can be had now. Some appear only with the data. */
function childOf(element: Element, child: string): GstObject | undefined {
  try {
    return element.element(child) ?? element.pad(child) ?? element.requestPad(child);
  } catch (error) {
    if (!(error instanceof GstError)) throw error;
  }
}

function checkProperties(
  element: Element,
  planned: PlannedElement,
  plan: Judge,
): Problem[] {
  const problems: Problem[] = [];
  for (const [key, value] of Object.entries(planned.properties)) {
    const [, childName, name = key] = /^(.+?)::(.+)/.exec(key) ?? [];
    using child = childName === undefined ? undefined : childOf(element, childName);
    if (key.startsWith("@") || (childName && !child)) continue;
    try {
      // Really set, since a property may narrow the caps that the check of links sees.
      applySetting(child ?? element, name, value, { plan });
      if (typeof value !== "string" || element.property(key)?.kind !== "caps") continue;
      for (const { field, message } of misspeltFields(value)) {
        problems.push({ message, key: field, origin: planned.origin });
      }
    } catch (error) {
      if (!(error instanceof PropertyError)) throw error;
      // The parser can set what may be set only as the element is made.
      if (error.fault.problem === "unwritable" && element.property(key)?.constructOnly) continue;
      problems.push({
        message: explainProperty(error),
        element: element.factoryName,
        key,
        origin: planned.origin,
      });
    }
  }
  return problems;
}

/** Gives the problems, and each element that could be made, owned by `stack`. */
export async function checkElements(
  plan: Judge,
  stack: DisposableStack,
): Promise<{ problems: Problem[]; made: (Element | undefined)[] }> {
  const problems: Problem[] = [];
  const made: (Element | undefined)[] = [];
  for (const each of plan.elements) {
    const element = await make(each);
    if (typeof element !== "string") {
      made.push(stack.use(element));
      problems.push(...checkProperties(element, each, plan));
      continue;
    }
    made.push(undefined);
    const factory = "factory" in each.make ? each.make.factory : undefined;
    // One missing plugin of ours is one problem, however many of its elements are used.
    if (OWN_ELEMENTS.has(factory ?? "") && problems.some(({ message }) => message === element)) {
      continue;
    }
    problems.push({ message: element, element: factory, origin: each.origin });
  }
  return { problems, made };
}
