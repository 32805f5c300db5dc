/**
 * What each part of gstpipe needs of a machine, found by compiling a sample of it.
 * @module
 */
import type { Feature } from "../../dsl/calls/definition.ts";
import { call, type ChainNode, type Node, type Role } from "../../dsl/calls/graph.ts";
import { CALLS } from "../../dsl/calls/table.ts";
import { ANY_HOST, compile } from "../../dsl/compiler/compile.ts";
import { packageOf } from "../../runtime/host/packages.generated.ts";
import { isInstalled } from "../../runtime/plugin/load.ts";
import { planFor } from "../../runtime/run.ts";

/** A feature of one call, with a chain that uses it. That is compiled and never run. */
type Sample = Feature & { readonly chain: ChainNode };

function chainAround(role: Role, node: Node): ChainNode {
  const [from, to] = [call("image", "a.png"), [call("fake", {})]];
  if (role === "source") return { from: node, steps: [], to };
  return role === "step"
    ? { from, steps: [node], to }
    : { from, steps: [call("audio", "a.mp3")], to: [node] };
}

/** The features of all calls, by their names. */
export const FEATURES: ReadonlyMap<string, readonly Sample[]> = Map.groupBy(
  (["sink", "step", "source"] as const).flatMap((role) =>
    Object.entries(CALLS[role]).flatMap(([kind, { features }]) =>
      features.map((feature) => ({
        ...feature,
        chain: chainAround(role, call(kind, feature.example)),
      }))
    )
  ),
  ({ name }) => name,
);

/** Something that is missing, and the Debian package that holds it if one is known. */
export interface Lack {
  readonly name: string;
  readonly debianPackage?: string;
}

function canOpen(file: string): boolean {
  try {
    // It stays open: a GLib library cannot be unloaded.
    Deno.dlopen(file, {});
    return true;
  } catch {
    return false;
  }
}

/** What this machine lacks for a feature. */
export async function lacksOf(samples: readonly Sample[]): Promise<Lack[]> {
  const graph = samples.map(({ chain }) => chain);
  const plan = await planFor((host) => compile(graph, { ...host, media: ANY_HOST.media }), {});
  const planned = plan.elements.flatMap(({ make }) => "factory" in make ? make.factory : []);
  const hidden = samples.flatMap(({ hidden = [] }) => hidden);
  const lacks: Lack[] = [];
  for (const choices of [...[...new Set(planned)].map((factory) => [factory]), ...hidden]) {
    if ((await Promise.all(choices.map(isInstalled))).includes(true)) continue;
    lacks.push({ name: choices[0], debianPackage: packageOf(choices[0]) });
  }
  for (const { library } of samples) {
    if (library && !canOpen(library[0])) {
      lacks.push({ name: library[0], debianPackage: library[1] });
    }
  }
  return lacks;
}
