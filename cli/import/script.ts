/**
 * Writes the graph of a launch line as TypeScript.
 * @module
 */
import { compile } from "../../dsl/compiler/compile.ts";
import type { ChainNode, Graph, NodeProperties } from "../../dsl/calls/graph.ts";
import type { NodeIn } from "../../dsl/calls/table.ts";
import { scriptKey } from "../../dsl/values/names.ts";

/** All that a launch line can hold is among the steps. */
type Node = NodeIn<"step">;

const text = JSON.stringify;
const indent = (code: string) => code.replaceAll("\n", "\n  ");

/** A property's key in a script, in quotes where it needs them. */
function scriptName(name: string): string {
  const key = scriptKey(name);
  return /^[a-z][A-Za-z\d]*$/.test(key) ? key : text(key);
}

/** Properties as the last argument of a call, with the comma before it. */
export function propertiesCode(properties: NodeProperties): string {
  const entries = Object.entries(properties).map(([key, value]) =>
    `${scriptName(key)}: ${text(value)}`
  );
  return entries.length > 0 ? `, { ${entries.join(", ")} }` : "";
}

/** Every node of a launch line's graph, those in bins too. */
function allNodes(graph: Graph): Node[] {
  return graph.flatMap(({ from, steps, to }) => [from, ...steps, ...to] as Node[])
    .flatMap((node) => node.kind === "bin" ? [node, ...allNodes(node.argument)] : node);
}

class Writer {
  readonly imports = new Set<string>();

  #use(name: string): string {
    this.imports.add(name);
    return name;
  }

  #element(node: Node): string {
    if (node.kind === "element") {
      return `${this.#use("el")}(${text(node.argument)}${propertiesCode(node.options)})`;
    }
    if (node.kind !== "bin") throw new TypeError(`A launch line has no "${node.kind}" here`);
    return `${this.#use("bin")}([${this.#list(node.argument)}]${propertiesCode(node.options)})`;
  }

  #end(node: Node, side: "src" | "sink"): string {
    if (node.kind === "ref" || node.kind === "handler") {
      return `${this.#use(side)}.${node.kind}(${text(node.argument)})`;
    }
    return side === "src" ? `${this.#use(side)}.from(${this.#element(node)})` : this.#element(node);
  }

  #step(node: Node): string {
    if (node.kind === "caps") return `.caps(${text(node.argument)})`;
    return node.kind === "linkAll" ? ".linkAll()" : `.pipe(${this.#element(node)})`;
  }

  #chain({ from, steps, to }: ChainNode): string {
    const calls = [
      ...steps.map((step) => this.#step(step as Node)),
      ...to.map((end) => `.to(${this.#end(end as Node, "sink")})`),
    ];
    return this.#end(from as Node, "src") + indent(calls.map((code) => `\n${code}`).join(""));
  }

  #list(chains: Graph): string {
    return indent(chains.map((chain) => `\n${this.#chain(chain)},`).join("")) + "\n";
  }

  pipeline(graph: Graph): string {
    // Builders have no word for a pad inside a chain.
    const needsLaunch = allNodes(graph).some((node) =>
      node.kind === "ref" && node.argument.startsWith(".")
    );
    if (needsLaunch) return `${this.#use("launch")}(${text(compile(graph).launch)})`;
    if (graph.length === 1 && graph[0].to.length > 0) return this.#chain(graph[0]);
    return `${this.#use("pipeline")}(${this.#list(graph)})`;
  }
}

/** A module that exports the pipeline, and runs it when it is the main one. */
export function scriptOf(graph: Graph): string {
  const writer = new Writer();
  const code = writer.pipeline(graph);
  return `import { ${[...writer.imports].sort().join(", ")} } from "gstpipe";\n\n` +
    `export const job = ${code};\n\nif (import.meta.main) await job.run();\n`;
}
