/**
 * Finds the elements that write the planned files.
 * @module
 */
import type { Element, Pipeline } from "../../ffi/mod.ts";

/** The `location` of an element that takes data and gives none. */
function sinkLocation(element: Element): unknown {
  using stack = new DisposableStack();
  const pads = element.pads().map((pad) => stack.use(pad));
  const isSink = pads.length > 0 && pads.every(({ direction }) => direction === "sink");
  return isSink && element.property("location")?.readable ? element.get("location") : undefined;
}

/** The sink that writes each of `paths`, where one does. `stack` owns the wrappers. */
export function writersOf(
  pipeline: Pipeline,
  paths: readonly string[],
  stack: DisposableStack,
): Map<string, Element> {
  const writers = new Map<string, Element>();
  for (const element of pipeline.children({ recursive: true }).map((each) => stack.use(each))) {
    const location = sinkLocation(element);
    if (typeof location === "string" && paths.includes(location)) writers.set(location, element);
  }
  return writers;
}
