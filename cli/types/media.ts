/**
 * What an element takes and gives, in the terms of the chain's types. Where in doubt it says less,
 * since a wrong type error costs more than a mistake that `check()` finds.
 * @module
 */
import { formatOf } from "../../dsl/codecs/formats.ts";
import type { PadDirection } from "../../ffi/mod.ts";
import { mediaTypesOn, padFacts } from "../../runtime/host/pads.ts";
import type { ElementFacts } from "./survey.ts";

function sortsOn({ templates, klass }: ElementFacts, side: PadDirection): string[] {
  const types = mediaTypesOn(templates, side);
  if (!types.includes("ANY")) {
    const kinds = types.map((type) => (formatOf(type)?.kind ?? "data").replace("data", "other"));
    return [...new Set(kinds)].sort();
  }
  // Such as autovideosink, whose pad takes anything until it has chosen a child.
  return [/^(?:Source|Sink)\/(Video|Audio)$/.exec(klass)?.[1].toLowerCase() ?? "any"];
}

/** The two type arguments of `Element`: the union that goes in, and the one sort that comes out. */
export function mediaOf(facts: ElementFacts): { takes: string[]; gives: string } {
  const [takes, gives] = [sortsOn(facts, "sink"), sortsOn(facts, "src")];
  if (takes.length === 0) takes.push("none");
  // The end of a chain is matched against one sort, not a union.
  if (gives.length === 0) return { takes: takes.length > 1 ? ["any"] : takes, gives: "none" };
  if (gives[0] !== "any") return { takes, gives: gives.length === 1 ? gives[0] : "unknown" };
  const passes = padFacts(facts.klass, facts.templates).gives === "same" && !facts.isBin &&
    facts.name !== "capssetter";
  return { takes, gives: passes ? "any" : "unknown" };
}
