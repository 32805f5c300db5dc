/**
 * Lists the elements of launch syntax and the links between them, for checking and for drawing.
 * @module
 */
import type { Plan, PlannedElement, PlannedPad } from "../../runtime/plan.ts";
import type { Item, Line } from "../launch/syntax.ts";
import type { Context } from "./context.ts";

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
  context: Context,
  lines: readonly Line[],
): Pick<Plan, "elements" | "links"> {
  const elements: PlannedElement[] = [];
  const links: { from: End; to: End }[] = [];
  const references: (readonly [string, object])[] = [];

  function addLine(line: Line, parent?: number): void {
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
      const origin = context.origins.get(item);
      let here: End;
      if (item.kind === "ref") {
        here = { element: item.name!, pads: item.pads };
        references.push([item.name!, origin ?? item]);
      } else {
        const index = elements.push({ ...describe(item, position === 0), parent, origin }) - 1;
        const held = item.kind === "bin" ? item.chains : context.inner.get(item);
        held?.forEach((inner) => addLine(inner, index));
        here = { element: index, pads: sinkPads };
      }
      if (from) links.push({ from, to: here });
      from = item.kind === "ref" ? here : { ...here, pads: [] };
      sinkPads = [];
    });
  }
  for (const line of lines) addLine(line);

  const named = new Map<string, number>();
  elements.forEach(({ make, properties: { name }, parent, origin }, index) => {
    if (name === undefined) return;
    const twin = elements[named.get(String(name)) ?? -1];
    if (twin && twin.parent === parent) {
      context.refuse(
        origin ?? make,
        `Two elements are named "${name}". Rename one of them.`,
        "name",
      );
    }
    named.set(String(name), index);
  });
  for (const [name, origin] of references.filter(([name]) => !named.has(name))) {
    context.refuse(
      origin,
      `No element is named "${name}". Give the one that is meant name=${name}.`,
    );
  }

  const resolve = ({ element, pads }: End, index: number): PlannedPad => ({
    element: typeof element === "number" ? element : named.get(element) ?? -1,
    pad: pads[index],
  });
  return {
    elements,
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
