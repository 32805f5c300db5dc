/**
 * Reads what the types need to know about elements from GStreamer's registry.
 * @module
 */
import { isA } from "../../ffi/core/gtype.ts";
import { pointerOf } from "../../ffi/core/handle.ts";
import { type Element, ElementFactory, GstError } from "../../ffi/mod.ts";
import type { PadTemplate, PropertyInfo } from "../../ffi/mod.ts";

/** One kind of element. */
export interface ElementFacts {
  readonly name: string;
  readonly klass: string;
  readonly description: string;
  readonly templates: readonly PadTemplate[];
  readonly properties: readonly PropertyInfo[];
  readonly isBin: boolean;
  /**
   * What `child::property` can reach: nothing, children that cannot be listed beforehand, or the
   * pads of these templates.
   */
  readonly children: "none" | "any" | ReadonlyMap<string, readonly PropertyInfo[]>;
}

/** The facts, by name, and the names of the elements that could not be made. */
export interface Survey {
  readonly elements: readonly ElementFacts[];
  readonly skipped: readonly string[];
}

/** Makes one of each element of the wanted plugins, and never starts it. */
export function surveyElements(wanted: (plugin: string) => boolean): Survey {
  using held = new DisposableStack();
  const factories = ElementFactory.list().map((factory) => held.use(factory))
    .filter((factory) => wanted(factory.pluginName ?? ""))
    .sort((a, b) => a.name < b.name ? -1 : 1);
  const elements: ElementFacts[] = [];
  const skipped: string[] = [];
  for (const factory of factories) {
    try {
      elements.push(factsOf(factory));
    } catch (error) {
      if (!(error instanceof GstError)) throw error;
      skipped.push(factory.name);
    }
  }
  return { elements, skipped };
}

function factsOf(factory: ElementFactory): ElementFacts {
  using element = factory.make();
  const { name, klass, description } = factory;
  const templates = factory.padTemplates();
  const isBin = isA(pointerOf(element), "GstBin");
  const children = !isA(pointerOf(element), "GstChildProxy")
    ? "none"
    : isBin
    ? "any"
    : padChildren(element, templates);
  return { name, klass, description, templates, properties: element.properties(), isBin, children };
}

function padChildren(
  element: Element,
  templates: readonly PadTemplate[],
): ElementFacts["children"] {
  const requested = templates.filter(({ presence }) => presence === "request");
  if (requested.length === 0 || templates.some(({ presence }) => presence === "sometimes")) {
    return "any";
  }
  try {
    return new Map(requested.map(({ name }) => {
      using pad = element.requestPad(name);
      return [name, pad.properties().filter(({ owner }) => owner !== "GstObject")];
    }));
  } catch (error) {
    if (!(error instanceof GstError)) throw error;
    return "any";
  }
}
