/**
 * Tells a pipeline that has had no data from one that is only slow.
 * @module
 */
import { isRegularFile } from "../../ffi/core/directories.ts";
import { type Element, ElementFactory, type Pipeline, type Report } from "../../ffi/mod.ts";
import { hasFlowed } from "../../ffi/objects/pad_flow.ts";
import { repeat } from "./progress.ts";

const WAKE_INTERVAL = 20;

function klassOf({ factoryName = "" }: Element): string {
  using factory = ElementFactory.find(factoryName);
  return factory?.klass ?? "";
}

function hasPassed(element: Element, direction: "src" | "sink"): boolean {
  using stack = new DisposableStack();
  return element.pads().map((pad) => stack.use(pad))
    .some((pad) => pad.direction === direction && hasFlowed(pad));
}

function locationOf(source: Element): string {
  return String(source.property("location")?.readable && source.get("location") || "");
}

/** It makes its own data or reads ordinary files, so it waits for nobody. */
function isSure(source: Element): boolean {
  const [klass, location] = [klassOf(source), locationOf(source)];
  if (/^Source\/(Video|Audio)$/.test(klass)) return !source.property("device");
  const isPattern = klass === "Source/File" && /[*?%]/.test(location) && !location.includes("://");
  return isPattern || isRegularFile(location);
}

/** The sources or the sinks in a bin, without those that are only a part of another. */
function elementsOf(bin: Element, role: "Source" | "Sink", stack: DisposableStack): Element[] {
  return bin.children().map((each) => stack.use(each)).flatMap((each) => {
    const [own] = /Source|Sink/.exec(klassOf(each)) ?? [];
    return own ? own === role ? [each] : [] : elementsOf(each, role, stack);
  });
}

/** Whether a source gets its data from outside: a server, a pipe, a device or a script. */
export function hasOutsideSource(pipeline: Pipeline): boolean {
  using stack = new DisposableStack();
  return !elementsOf(pipeline, "Source", stack).every(isSure);
}

/** Whether such a source still waits for its first data. */
export function hasSilentSource(pipeline: Pipeline): boolean {
  using stack = new DisposableStack();
  return elementsOf(pipeline, "Source", stack)
    .some((source) => !hasPassed(source, "src") && !isSure(source));
}

/** Whether data has reached any sink. */
export function hasFedSink(pipeline: Pipeline): boolean {
  using stack = new DisposableStack();
  return elementsOf(pipeline, "Sink", stack).some((sink) => hasPassed(sink, "sink"));
}

/** Whether the element that made a report has given any data. */
export function hasGiven(pipeline: Pipeline, { source }: Report): boolean {
  using element = pipeline.element(source);
  return element !== undefined && hasPassed(element, "src");
}

/** Whether an error is that of an element whose stream ended before it could give anything. */
export function isCutShort(pipeline: Pipeline, { domain, source }: Report): boolean {
  using element = domain === "stream" ? pipeline.element(source) : undefined;
  if (!element || /Sink|Source/.test(klassOf(element))) return false;
  // typefind passes its segment on before it knows what it has.
  return element.factoryName === "typefind" || !hasPassed(element, "src");
}

function wake(path: string): void {
  try {
    if (Deno.permissions.querySync({ name: "write", path }).state !== "granted") return;
    if (Deno.statSync(path).isFifo) Deno.openSync(path, { read: true, write: true }).close();
  } catch { /* The run then ends without waiting for that source. */ }
}

/**
 * Ends the wait of each source for a named pipe to get a writer, which nothing else interrupts. A
 * source may open its pipe more than once, so it goes on until `signal` aborts.
 */
export function wakePipes(pipeline: Pipeline, signal: AbortSignal): void {
  using stack = new DisposableStack();
  const paths = elementsOf(pipeline, "Source", stack).map(locationOf).filter(Boolean);
  if (paths.length > 0) repeat(() => paths.forEach(wake), signal, WAKE_INTERVAL);
}
