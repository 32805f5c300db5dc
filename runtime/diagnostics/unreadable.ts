/**
 * Says which input a failure comes from, and what is wrong with its format.
 * @module
 */
import type { Element, Pipeline, Report } from "../../ffi/mod.ts";

/** The element that made a report, after the bins around it, the outermost first. */
export function lineageOf(report: Report, pipeline: Pipeline, stack: DisposableStack): Element[] {
  const lineage: Element[] = [];
  for (const name of [...report.ancestors.slice(0, -1).reverse(), report.source]) {
    const found = stack.use((lineage.at(-1) ?? pipeline).element(name));
    if (found) lineage.push(found);
  }
  return lineage;
}

/** The path or address that an element names. */
export function locationOf(element: Element): string | undefined {
  const key = ["location", "uri"].find((name) => {
    const info = element.property(name);
    return info?.kind === "string" && info.readable;
  });
  return (key && element.get(key)?.toString()) || undefined;
}

/** The nearest path or address from `start` upstream, in quotes, or else "its input". */
export function inputOf(start: Element | undefined, pipeline: Pipeline): string {
  using stack = new DisposableStack();
  const seen = new Set<string>();
  for (let at = start; at && !seen.has(at.name);) {
    seen.add(at.name);
    const location = locationOf(at);
    if (location) return `"${location}"`;
    const input = at.pads().map((pad) => stack.use(pad)).find((pad) => pad.direction === "sink");
    const name = stack.use(input?.peer())?.ancestors[0];
    at = name === undefined ? undefined : stack.use(pipeline.element(name));
  }
  return "its input";
}

/** Whether any output of `element` is linked. */
export function feedsAnything(element: Element): boolean {
  using stack = new DisposableStack();
  return element.pads().map((pad) => stack.use(pad))
    .some((pad) => pad.direction === "src" && stack.use(pad.peer()));
}

/** The media types that `element` gives and nothing takes. */
export function untakenBy(element: Element): string[] {
  using stack = new DisposableStack();
  return element.pads().map((pad) => stack.use(pad))
    .filter((pad) => pad.direction === "src" && !stack.use(pad.peer()))
    .flatMap((pad) => /^[^,(]+/.exec(pad.currentCaps() ?? pad.queryCaps())?.[0] ?? [])
    .filter((type) => type.includes("/"));
}

/** The cause and cure where no plugin decodes `format`, a media type or GStreamer's name for one. */
export function noDecoder(format: string): string {
  if (/^(text\/html|application\/xhtml)/.test(format)) {
    return "it is a web page, not video or sound. Use the address of the media itself.";
  }
  return `no installed plugin decodes its format, ${format}. ` +
    "Install gstreamer1.0-libav and gstreamer1.0-plugins-good, -bad and -ugly, or convert it.";
}
