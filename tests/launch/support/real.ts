import { type Element, type GstObject, parseLaunch, type Value } from "../../../ffi/mod.ts";
import type { Item, Settings } from "../../../dsl/launch/syntax.ts";

/** An element, as an item of a line. */
export function element(factory: string, properties: Settings = {}): Item {
  return { kind: "element", factory, properties };
}

/** A property of the first element that GStreamer builds from `text`. */
export function realValue(text: string, property: string): Value {
  using pipeline = parseLaunch(text);
  using elements = new DisposableStack();
  return pipeline.children().map((child) => elements.use(child))[0].get(property);
}

/**
 * The elements, properties and links that GStreamer builds from `text`, as comparable data.
 * Nothing is played.
 */
export function realPipeline(text: string): unknown {
  using pipeline = parseLaunch(text);
  using held = new DisposableStack();
  const all = pipeline.children({ recursive: true }).map((child) => held.use(child));
  // Automatic names carry a count of all the elements ever made: put the place in its stead.
  const places = new Map(all.map(({ name }, index) => [name, index]));
  const label = (name: string) => /\d$/.test(name) ? places.get(name) : name;
  const describe = (child: Element) => ({
    factory: child.factoryName,
    name: label(child.name),
    parent: label(child.ancestors[0]),
    properties: settingsOf(child),
    pads: child.pads().map((pad) => {
      const peer = held.use(held.use(pad).peer());
      const link = peer &&
        [peer.ancestors.map(label), padLabel(peer)];
      return { name: padLabel(pad), link, properties: settingsOf(pad) };
    }),
  });
  return all.map(describe);
}

function padLabel({ name }: GstObject): string {
  return name.replace(/^(ghost|\w+pad)\d+$/, "$1");
}

/** Properties whose first value is made up afresh for each element. */
const UNREPEATABLE = ["name", "faststart-file"];

function settingsOf(object: GstObject): Record<string, Value> {
  return Object.fromEntries(
    object.properties()
      .filter((it) =>
        it.readable && it.writable && it.kind !== "object" && !UNREPEATABLE.includes(it.name)
      )
      .map(({ name }) => [name, object.get(name)]),
  );
}
