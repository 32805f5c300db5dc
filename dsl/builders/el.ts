import type { Element } from "./element.ts";
import type { Factories } from "../generated/elements.d.ts";
import { call, type Node } from "../calls/graph.ts";
import { elements } from "./handles.ts";
import { validate } from "../values/validate.ts";
import { checkProperties, type Properties } from "../values/properties.ts";
import { factory as factoryName } from "../values/element_schemas.ts";

/**
 * The type of {@link el}.
 * @ignore
 */
export interface ElementMaker extends Factories {
  /** Any element, by its factory's name. `check()` finds what the types cannot. */
  (factory: string, properties?: Properties): Element<"any", "unknown">;
}

/** Makes the value that stands for `node` in builder calls. */
export function wrapElement(factory: string, node: Node): Element<"any", "unknown"> {
  const element = Object.freeze({ factory });
  elements.set(element, node);
  return element;
}

function make(factory: string, properties?: Properties): Element<"any", "unknown"> {
  validate("el", "the factory", factoryName, factory);
  const checked = checkProperties(`el.${factory}`, properties);
  return wrapElement(factory, call("element", factory, checked));
}

/**
 * Makes one element, and adds nothing around it.
 *
 * ```ts
 * import { el } from "gstpipe";
 *
 * el.videoflip({ method: "clockwise" });
 * el("nvvidconv", { flipMethod: 2 }); // Any factory, with no types.
 * ```
 */
export const el: ElementMaker = new Proxy(make, {
  get: (target, key) =>
    // Without `then`, `el` could not be the result of a promise.
    typeof key === "symbol" || key in target || key === "then" || key === "toJSON"
      ? Reflect.get(target, key)
      : (properties?: Properties) => make(key, properties),
}) as ElementMaker;
