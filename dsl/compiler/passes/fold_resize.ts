/**
 * Lets a source of pictures do the resize that follows it: once, and from the original.
 * @module
 */
import type { Node } from "../../calls/graph.ts";
import type { ResizeOptions } from "../../generated/options.ts";
import { consumersIn, type Flow, rewrite, type Stage } from "../flow.ts";

/** Folds each resize that is the first step to touch the picture, on the source's only path. */
export function foldResize(flow: Flow): Flow {
  const consumers = consumersIn(flow);
  const onlyNext = (stage: Stage) => consumers.get(stage)!.find((_, __, all) => all.length === 1);
  const [sources, folded] = [new Map<Stage, Node>(), new Set<Stage>()];
  for (const source of flow.filter(({ call }) => call.resized)) {
    let next = onlyNext(source);
    while (next?.call.leavesPicture) next = onlyNext(next);
    if (next?.node.kind !== "resize") continue;
    const node = source.call.resized!(source.node, next.node.argument as ResizeOptions);
    if (!node) continue;
    sources.set(source, node);
    folded.add(next);
  }
  return rewrite(
    flow,
    (stage, upstream) =>
      folded.has(stage)
        ? upstream.inputs[0]
        : { ...stage, ...upstream, node: sources.get(stage) ?? stage.node },
  );
}
