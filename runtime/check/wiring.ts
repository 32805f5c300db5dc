/**
 * A plan's elements as a graph, with what their pads and classes say of them.
 * @module
 */
import { type Element, ElementFactory, type PadDirection } from "../../ffi/mod.ts";
import type { PadTemplate } from "../../ffi/mod.ts";
import type { Plan, PlannedElement, Trait } from "../plan.ts";

/** What is the same for all elements of a factory. */
export interface Kind {
  readonly klass: string;
  readonly templates: readonly PadTemplate[];
}

/** One of the plan's elements. */
export interface Part extends Kind {
  readonly planned: PlannedElement;
  /** A scratch copy, with its properties set. */
  readonly element: Element;
  /** What a message calls it. */
  readonly label: string;
  /** Those that are linked to it and from it, in the order of the links. */
  readonly before: Part[];
  readonly after: Part[];
  /** The bin, or other element, that it runs in, and those that run in it. */
  parent?: Part;
  readonly children: Part[];
}

function kindOf(name: string): Kind {
  using factory = ElementFactory.find(name);
  return { klass: factory?.klass ?? "", templates: factory?.padTemplates() ?? [] };
}

/** A part for each of the plan's elements that could be made. */
export function wire(plan: Plan, made: readonly (Element | undefined)[]): (Part | undefined)[] {
  const kinds = new Map<string, Kind>();
  const parts = plan.elements.map((planned, index): Part | undefined => {
    const element = made[index];
    const factory = element?.factoryName ?? "";
    const label = planned.traits?.includes("filters") ? "the caps filter" : factory;
    const kind = kinds.getOrInsertComputed(factory, kindOf);
    return element && { ...kind, planned, element, label, before: [], after: [], children: [] };
  });
  for (const part of parts.filter((part) => part !== undefined)) {
    part.parent = parts[part.planned.parent ?? -1];
    part.parent?.children.push(part);
  }
  for (const link of plan.links) {
    const [from, to] = [parts[link.from.element], parts[link.to.element]];
    if (!from || !to) continue;
    from.after.push(to);
    to.before.push(from);
  }
  return parts;
}

/** Whether the plan says this of the part. */
export function is({ planned }: Part, trait: Trait): boolean {
  return planned.traits?.includes(trait) ?? false;
}

/** The templates of one side. */
export function templatesOf({ templates }: Kind, side: PadDirection): PadTemplate[] {
  return templates.filter(({ direction }) => direction === side);
}

/** The value of a switch, or `undefined` if the element has no such switch. */
export function switchOf({ element }: Part, name: string): boolean | undefined {
  return element.property(name)?.kind === "boolean" ? element.get(name) === true : undefined;
}

/** Whether it can give data that no link brings it. A bin does so only by what it holds. */
export function isSource(part: Part): boolean {
  if (/Source|Player/.test(part.klass)) return true;
  const inputs = templatesOf(part, "sink");
  if (inputs.length === 0) return part.children.length === 0;
  const mayLackInput = inputs.every(({ presence }) => presence !== "always");
  return mayLackInput && (/Network/.test(part.klass) || switchOf(part, "force-live") === true);
}

/** Whether data can end in it. */
export function isSink(part: Part): boolean {
  const outputs = templatesOf(part, "src");
  if (outputs.length === 0) return part.children.length === 0;
  return /Sink|Network/.test(part.klass) && !/Source/.test(part.klass) &&
    outputs.every(({ presence }) => presence !== "always");
}

/** Whether the pipeline waits for this sink's first data before it plays. */
export function prerolls(part: Part): boolean {
  return isSink(part) && switchOf(part, "async") !== false;
}

/** Whether a source is paced by the clock; `undefined` if that cannot be told before it starts. */
export function isLive(part: Part): boolean | undefined {
  return is(part, "live") ||
    (switchOf(part, "is-live") ?? (is(part, "stored") ? false : undefined));
}
