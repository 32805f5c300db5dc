/**
 * Sorts the chains that `.fallback()` is given. A slate is linked to `feedswitch` and costs next to
 * nothing. A backup runs inside it as the feed does, so it may be down, and its sound is heard.
 * @module
 */
import { MAY_DROP } from "../../compiler/traits.ts";
import type { MediaOptions } from "../../generated/options.ts";
import type { InputNode, Node } from "../graph.ts";

const isChain = (value: unknown): value is InputNode => Object(value).from !== undefined;
const isRemote = (name: unknown) => /^(?!file:)[a-z][a-z\d+.-]*:\/\//i.test(String(name));
const addsSound = ({ kind }: Node) => kind === "audio" || kind === "mix";

/** The calls of a chain, with those of the chains inside them. */
export function callsIn({ from, steps }: InputNode): Node[] {
  return [from, ...steps].flatMap((node) => [
    node,
    ...[node.argument].flat().filter(isChain).flatMap(callsIn),
  ]);
}

function readsFromAfar(node: Node): boolean {
  const { kind, argument } = node;
  if (kind === "element") return MAY_DROP.has(String(argument));
  const takesUrl = kind === "uri" || kind === "handler" || addsSound(node);
  return kind === "camera" || takesUrl && [argument].flat().some(isRemote);
}

/** Whether it reads a device or the network, and so may be down at any time. */
export function mayDrop(chain: InputNode): boolean {
  return callsIn(chain).some(readsFromAfar);
}

/** Whether it is given sound, or loops a clip that may have some. */
function isHeard(chain: InputNode): boolean {
  const calls = callsIn(chain);
  const loops = calls.some(({ options }) => (options as MediaOptions).loop);
  return calls.some((node) => {
    const { audioTrack, audio = loops || audioTrack !== undefined }: MediaOptions = node.options;
    return addsSound(node) || (node.kind === "file" || node.kind === "uri") && audio;
  });
}

/** How many of the chains are backups: all of them, or all but a slate at the end. */
export function countBackups(chains: readonly InputNode[]): number {
  const last = chains.at(-1)!;
  // One with a fallback of its own is never down.
  const isSlate = last.steps.some(({ kind }) => kind === "fallback") ||
    !mayDrop(last) && !isHeard(last);
  return chains.length - Number(isSlate);
}
