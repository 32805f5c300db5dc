/**
 * A launch line may link to a name that GStreamer makes up, such as `tee0`. That holds only for the
 * first pipeline of a process, since the count never starts again.
 * @module
 */
import type { Item, Line } from "./syntax.ts";

/** What precedes the count in the automatic name of this item, if it is to get one. */
function stemOf(item: Item): string | undefined {
  if (item.kind !== "element" && item.kind !== "bin") return undefined;
  if (item.properties.name !== undefined) return undefined;
  return (item.kind === "bin" ? item.type : item.factory).replaceAll("-", "").replace(/\d$/, "$&-");
}

function allItems(lines: readonly Line[]): Item[] {
  return lines.flat().flatMap((item) =>
    item.kind === "bin" ? [item, ...allItems(item.chains)] : item
  );
}

/** Writes out the names that gst-launch would give, for each kind of element so referred to. */
export function withAutoNames(lines: readonly Line[]): readonly Line[] {
  const items = allItems(lines);
  const given = new Set<unknown>(items.map((item) => "properties" in item && item.properties.name));
  const counts = new Map<string | undefined, number>();
  for (const item of items) {
    const stem = item.kind === "ref" && !given.has(item.name) && item.name?.match(/^(.*\D)\d+$/);
    if (stem) counts.set(stem[1], 0);
  }
  if (counts.size === 0) return lines;

  const rename = (item: Item): Item => {
    // A bin is made after what it holds.
    if (item.kind === "bin") {
      item = {
        ...item,
        chains: item.chains.map((line) => line.map(rename)),
      };
    }
    const stem = stemOf(item);
    const count = counts.get(stem);
    if (count === undefined || !("properties" in item)) return item;
    counts.set(stem, count + 1);
    return { ...item, properties: { name: `${stem}${count}`, ...item.properties } };
  };
  return lines.map((line) => line.map(rename));
}
