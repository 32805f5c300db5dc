/**
 * Keeps rows from choosing a worker's elements, which would be to run a pipeline of their own.
 * @module
 */
import { readRoot } from "../../../dsl/file/load.ts";
import type { Template } from "../../../dsl/file/template.ts";
import type { Tree } from "../../../dsl/file/tree.ts";
import { piecesOf } from "../../../dsl/file/variables.ts";

/** The keys of a plain element that name an element, or hold a launch description. */
const NAMES_ELEMENTS =
  /^\.?(element|type|feed|parts)$|(sink|src|source|filter|muxer|factory|properties)$/i;

/** @throws {CheckError} At each place where a row's value would name an element. */
export function requireFixedElements({ source, variables }: Template): void {
  function visit(tree: Tree, namesElements: boolean): void {
    if (tree.type === "list") tree.items.forEach((item) => visit(item, namesElements));
    else if (tree.type === "table") {
      const isPlain = tree.entries.has("element") || tree.entries.has("bin");
      tree.entries.forEach(({ value }, key) => visit(value, isPlain && NAMES_ELEMENTS.test(key)));
    } else if (namesElements) {
      const used = piecesOf(tree.text).map((piece) => typeof piece !== "string" && piece.variable);
      const open = variables.find(({ name }) => used.includes(name));
      if (!open) return;
      source.report(
        tree.at,
        `With "${open.name}" here, anyone who can reach Redis could choose the elements that a ` +
          `worker runs. Write the value in the file, or give --set ${open.name}=VALUE.`,
      );
    }
  }
  visit(readRoot(source), false);
  if (source.findings.length > 0) throw source.error();
}
