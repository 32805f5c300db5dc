/**
 * Lists the elements of launch syntax and the links between them, for checking and for drawing.
 * @module
 */
import type { Plan, PlannedElement, PlannedPad, Problem } from "../../runtime/plan.ts";
import { printLaunch } from "../launch/print.ts";
import type { Item, Line } from "../launch/syntax.ts";
import type { Written } from "./passes/lines.ts";

/** One end of a link, before names are looked up. */
interface End {
  readonly element: number | string;
  readonly pads: readonly string[];
}

function describe(
  item: Exclude<Item, { kind: "ref" | "linkAll" }>,
  isFirst: boolean,
): PlannedElement {
  switch (item.kind) {
    case "element":
      return { make: { factory: item.factory }, properties: item.properties };
    case "bin":
      return { make: { factory: item.type }, properties: item.properties };
    case "caps":
      return { make: { factory: "capsfilter" }, properties: { caps: item.caps } };
    case "handler":
      return { make: { uri: item.uri, as: isFirst ? "src" : "sink" }, properties: {} };
  }
}

/** Flattens `lines`. A name that is used twice in one bin, or refers to nothing, is refused. */
export function topology(
  { lines, origins, inner, parts }: Written,
): Pick<Plan, "elements" | "links" | "problems"> {
  const problems: Problem[] = [];
  const elements: PlannedElement[] = [];
  const links: { from: End; to: End }[] = [];
  const references: (readonly [string, object])[] = [];

  function addLine(line: Line, parent?: number, part?: PlannedElement["part"]): void {
    let from: End | undefined;
    let sinkPads: readonly string[] = [];
    line.forEach((item, position) => {
      if (item.kind === "linkAll") return;
      if (item.kind === "ref" && item.name === undefined) {
        const follows = ["element", "bin"].includes(line[position - 1]?.kind);
        if (follows) from = { ...from!, pads: item.pads };
        else sinkPads = item.pads;
        return;
      }
      const origin = origins.get(item);
      let here: End;
      if (item.kind === "ref") {
        here = { element: item.name!, pads: item.pads };
        references.push([item.name!, origin ?? item]);
      } else {
        const planned = { ...describe(item, position === 0), parent, origin, ...part && { part } };
        const index = elements.push(planned) - 1;
        inner.get(item)?.forEach((held) => addLine(held, index, part));
        for (const lines of parts.get(item) ?? []) {
          const own = { launch: printLaunch(lines) };
          for (const held of lines) addLine(held, index, own);
        }
        here = { element: index, pads: sinkPads };
      }
      if (from) links.push({ from, to: here });
      from = item.kind === "ref" ? here : { ...here, pads: [] };
      sinkPads = [];
    });
  }
  for (const line of lines) addLine(line);

  const named = new Map<string, number>();
  elements.forEach(({ properties: { name }, parent, origin }, index) => {
    if (name === undefined) return;
    const twin = elements[named.get(String(name)) ?? -1];
    if (twin && twin.parent === parent) {
      const message = `Two elements are named "${name}". Rename one of them.`;
      problems.push({ message, key: "name", origin });
    }
    named.set(String(name), index);
  });
  for (const [name, origin] of references.filter(([name]) => !named.has(name))) {
    const message = `No element is named "${name}". Give the one that is meant name=${name}.`;
    problems.push({ message, origin });
  }

  const resolve = ({ element, pads }: End, index: number): PlannedPad => ({
    element: typeof element === "number" ? element : named.get(element) ?? -1,
    pad: pads[index],
  });
  return {
    elements,
    problems,
    links: links.flatMap(({ from, to }) =>
      // Two lists of pads are linked in pairs; a list on one side gives only its first pad.
      Array.from({ length: Math.min(from.pads.length, to.pads.length) || 1 }, (_, index) => ({
        from: resolve(from, index),
        to: resolve(to, index),
      }))
    )
      .filter(({ from, to }) => from.element >= 0 && to.element >= 0),
  };
}
