/**
 * Finds what differs between two readings of one pipeline file, and whether a run can follow that.
 * @module
 */
import type { Graph, Nested } from "../../dsl/calls/graph.ts";
import { countBackups } from "../../dsl/calls/steps/stand_ins.ts";
import { CALLS } from "../../dsl/calls/table.ts";
import { type Flow, inOrder, type Stage } from "../../dsl/compiler/flow.ts";
import { unfold } from "../../dsl/compiler/passes/unfold.ts";
import type { PropertyValue } from "../../dsl/generated/options.ts";

/** A new value for a property of a stage's element. */
export interface Change {
  readonly stage: Stage;
  readonly property: string;
  readonly value: PropertyValue;
}

/** What a stage is told, less the chains that are nested in it. */
function settingsOf({ role, node }: Stage): Record<string, unknown> {
  const { nests } = CALLS[role][node.kind];
  return { ...node.options, ...!nests && { argument: node.argument } };
}

/** The stages whose elements come and go while the run lasts. */
function transient(flow: Flow): Set<Stage> {
  return new Set(flow.flatMap(({ role, node, inputs }) => {
    const { nests } = CALLS[role][node.kind];
    const feeds = nests === "standIn" ? 1 + countBackups(node.argument as Nested["standIn"]) : 0;
    return inOrder(nests === "parts" ? inputs : inputs.slice(0, feeds));
  }));
}

/** The changes that turn a run of `before` into one of `after`, or why there are none that do. */
export function changesBetween(before: Graph, after: Graph): Change[] | string {
  const [old, flow] = [before, after].map(unfold);
  if (old.length !== flow.length) return "it changes the shape of the pipeline";
  const rebuilt = transient(flow);
  const changes: Change[] = [];
  for (const [index, stage] of flow.entries()) {
    const { kind } = stage.node;
    const [was, is] = [old[index], stage].map(settingsOf);
    for (const key of Object.keys({ ...was, ...is })) {
      if (JSON.stringify(was[key]) === JSON.stringify(is[key])) continue;
      const property = CALLS[stage.role][kind].steers?.[key];
      const what = key === "argument" ? `"${kind}"` : `"${key}" of "${kind}"`;
      if (!property) return `it fills ${what}, which is fixed at the start`;
      if (rebuilt.has(stage)) return `it fills ${what} in a feed, a sequence or a loop`;
      changes.push({ stage, property, value: is[key] as PropertyValue });
    }
  }
  return changes;
}
