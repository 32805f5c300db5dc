/**
 * The form that passes work on: each call as a stage, in an order in which data can flow.
 * @module
 */
import type { Node, Role } from "../calls/graph.ts";
import type { Behaviour, Needs } from "./model.ts";
import type { Clip } from "./tracks.ts";

/** The stages that one stage's data comes from. `Known` is what passes have found out of each. */
export interface Upstream<Known> {
  readonly inputs: readonly Stage<Known>[];
  /** Those that reach it by a reference, or through the wall of a bin. */
  readonly peers: readonly Stage<Known>[];
}

/** One use of a call. */
export type Stage<Known = unknown> = Known & Upstream<Known> & {
  /** Its place in the order of writing. A stage that a pass adds has that of the one it serves. */
  readonly id: number;
  /** The `id` of the stage that it runs inside, if any. */
  readonly scope?: number;
  readonly role: Role;
  readonly call: Behaviour;
  readonly node: Node;
  /** The node as it was written, which errors point to. */
  readonly origin: object;
  /** A pass added it. */
  readonly isAdded?: boolean;
};

/** Stages, each after all that its data comes from. */
export type Flow<Known = unknown> = readonly Stage<Known>[];

/** What is known once needs have been inferred. */
export interface Needed {
  readonly needs: Needs;
}

/** What is known once tracks have been inferred. */
export interface Tracked extends Needed {
  readonly clip: Clip;
}

/** These stages and all that lead to them, as a flow. */
export function inOrder<Known>(stages: Iterable<Stage<Known>>): Flow<Known> {
  const flow = new Set<Stage<Known>>();
  function visit(stage: Stage<Known>): void {
    if (flow.has(stage)) return;
    [...stage.inputs, ...stage.peers].forEach(visit);
    flow.add(stage);
  }
  for (const stage of stages) visit(stage);
  return [...flow];
}

/**
 * A new flow, with what `change` gives in place of each stage. It is told what stands in place of
 * the stage's inputs, and may give one of those, or put new stages in between.
 */
export function rewrite<A, B = A>(
  flow: Flow<A>,
  change: (stage: Stage<A>, upstream: Upstream<B>) => Stage<B>,
): Flow<B> {
  const changed = new Map<Stage<A>, Stage<B>>();
  const now = (stages: Flow<A>) => stages.map((stage) => changed.get(stage)!);
  for (const stage of flow) {
    changed.set(stage, change(stage, { inputs: now(stage.inputs), peers: now(stage.peers) }));
  }
  return inOrder(changed.values());
}

/** The stages that each stage's data goes to, in the order of writing. */
export function consumersIn<Known>(flow: Flow<Known>): Map<Stage<Known>, Stage<Known>[]> {
  const consumers = new Map(flow.map((stage) => [stage, [] as Stage<Known>[]]));
  for (const stage of flow.toSorted((a, b) => a.id - b.id)) {
    for (const before of [...stage.inputs, ...stage.peers]) consumers.get(before)!.push(stage);
  }
  return consumers;
}

/** Whether a stage is `sink.ref`, which is a further input of the element that it names. */
export function leadsByName({ role, node }: Stage): boolean {
  return role === "sink" && node.kind === "ref";
}

/** The name that a stage's element was given, if any. */
export function nameOf({ node: { argument, options } }: Stage): string | undefined {
  const { into } = options as { into?: Node };
  return [into?.options, options, argument].map((part) => Object(part).name)
    .find((name) => name !== undefined)?.toString();
}
