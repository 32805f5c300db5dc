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
  readonly pad?: string;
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
    let sinkPad: string | undefined;
    line.forEach((item, position) => {
      if (item.kind === "linkAll") return;
      if (item.kind === "ref" && item.name === undefined) {
        const follows = ["element", "bin"].includes(line[position - 1]?.kind);
        if (follows) from = { ...from!, pad: item.pads[0] };
        else sinkPad = item.pads[0];
        return;
      }
      const origin = context.origins.get(item);
      let here: End;
      if (item.kind === "ref") {
        here = { element: item.name!, pad: item.pads[0] };
        references.push([item.name!, origin ?? item]);
      } else {
        const index = elements.push({ ...describe(item, position === 0), parent, origin }) - 1;
        if (item.kind === "bin") item.chains.forEach((inner) => addLine(inner, index));
        here = { element: index };
      }
      if (from) links.push({ from, to: { ...here, pad: here.pad ?? sinkPad } });
      [from, sinkPad] = [here, undefined];
    });
  }
  for (const line of lines) addLine(line);

  const named = new Map<string, number>();
  const counts = new Map<string, number>();
  elements.forEach(({ make, properties: { name }, parent, origin }, index) => {
    if (name === undefined) {
      // gst-launch lets a line refer to the names that GStreamer gives: tee0, tee1 and so on.
      const factory = "factory" in make ? make.factory : "";
      const count = counts.get(factory) ?? 0;
      counts.set(factory, count + 1);
      if (!named.has(factory + count)) named.set(factory + count, index);
      return;
    }
    const twin = elements[named.get(String(name)) ?? -1];
    if (twin?.properties.name !== undefined && twin.parent === parent) {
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

  const resolve = ({ element, pad }: End): PlannedPad => ({
    element: typeof element === "number" ? element : named.get(element) ?? -1,
    pad,
  });
  return {
    elements,
    links: links.map(({ from, to }) => ({ from: resolve(from), to: resolve(to) }))
      .filter(({ from, to }) => from.element >= 0 && to.element >= 0),
  };
}
