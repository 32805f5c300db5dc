/**
 * Unfolds nested chains into a flow, and follows references to the elements that they name.
 * @module
 */
import type { Graph, InputNode, Nested, Node, Role, Tail } from "../../calls/graph.ts";
import { CALLS } from "../../calls/table.ts";
import { type Flow, inOrder, leadsByName, nameOf, type Stage } from "../flow.ts";

type Draft = Omit<Stage, "scope" | "inputs" | "peers"> & {
  scope?: number;
  readonly inputs: Draft[];
  readonly peers: Draft[];
};

class Unfolding {
  /** In the order of writing. */
  readonly stages: Draft[] = [];
  /** The branches of `.tee`, which are written after the rest of their chain. */
  readonly #branches: (() => void)[] = [];
  /** The node that has just been expanded, which stands for itself inside that. */
  #expanding?: Node;

  /** `start` is the `id` of the first stage of the node's chain. */
  #add(role: Role, origin: Node, scope: number | undefined, start: number, input?: Draft): Draft {
    const long = origin === this.#expanding
      ? undefined
      : CALLS[role][origin.kind].expands?.(origin);
    const node = long ?? origin;
    this.#expanding = long && origin;
    const [id, call] = [this.stages.length, CALLS[role][node.kind]];
    const inputs = input ? [input] : [];
    const stage: Draft = { id, scope, role, call, node, origin, inputs, peers: [] };
    this.stages.push(stage);
    const unfold: { [Form in keyof Nested]: (nested: Nested[Form]) => void } = {
      inputs: (chains) => inputs.push(...chains.map((chain) => this.#open(chain, scope))),
      parts: (chains) => unfold.inputs(chains),
      standIn: (chains) => {
        for (const before of this.stages.slice(start, id)) {
          if (before.scope === scope) before.scope = id;
        }
        unfold.inputs(chains);
      },
      ends: (to) => this.#branches.push(() => this.#close({ steps: [], to }, stage)),
      chains: (graph) => {
        stage.peers.push(...this.chains(graph, id).filter((end) => !leadsByName(end)));
        if (input && graph[0].from.kind !== "ref") this.stages[id + 1].peers.push(input);
      },
    };
    if (call.nests) unfold[call.nests](node.argument as never);
    return stage;
  }

  #steps(steps: readonly Node[], first: Draft): Draft {
    const { scope, id } = first;
    return steps.reduce((before, node) => this.#add("step", node, scope, id, before), first);
  }

  #open({ from, steps }: InputNode, scope?: number): Draft {
    return this.#steps(steps, this.#add("source", from, scope, this.stages.length));
  }

  #close({ steps, to }: Tail, first: Draft): Draft[] {
    const last = this.#steps(steps, first);
    const ends = to.flatMap((end) =>
      "to" in end ? this.#close(end, last) : this.#add("sink", end, last.scope, last.id, last)
    );
    return ends.length > 0 ? ends : [last];
  }

  /** Adds whole chains, and gives their last stages. */
  chains(graph: Graph, scope?: number): Draft[] {
    const outer = this.#branches.length;
    return graph.flatMap((chain) => {
      const ends = this.#close({ steps: [], to: chain.to }, this.#open(chain, scope));
      while (this.#branches.length > outer) this.#branches.splice(outer).forEach((add) => add());
      return ends;
    });
  }
}

/** The flow of a description. A reference that would close a circle is linked, but not followed. */
export function unfold(graph: Graph): Flow {
  const unfolding = new Unfolding();
  unfolding.chains(graph);
  const { stages } = unfolding;
  const named = new Map(stages.map((stage) => [nameOf(stage), stage]));
  for (const stage of stages.filter(({ node, role }) => node.kind === "ref" && role !== "step")) {
    const target = named.get(String(stage.node.argument).split(".")[0]);
    if (!target) continue;
    const [from, to] = leadsByName(stage) ? [stage, target] : [target, stage];
    if (!inOrder([from]).includes(to)) to.peers.push(from);
  }
  return inOrder(stages);
}
