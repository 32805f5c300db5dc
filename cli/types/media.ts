/**
 * What an element takes and gives, in the terms of the chain's types. Where in doubt it says less,
 * since a wrong type error costs more than a mistake that `check()` finds.
 * @module
 */
import { Caps, type PadDirection } from "../../ffi/mod.ts";
import type { ElementFacts } from "./survey.ts";

/** Containers are named after what they hold, but no video or audio filter takes them. */
const CONTAINER =
  /^(video|audio)\/(quicktime|mj2|mpegts|webm|ogg|x-(matroska.*|msvideo|flv|ms-asf|ivf|wav|rf64|aiff|m4a))$/;

/** Classes whose elements hand on what they are given, if their pads take anything. */
const PASSES_THROUGH = /^(Generic|Filter|Filter\/Network|Testing|Debug)$/;

/** The sort of media that a media type such as `video/x-raw` stands for. */
function sortOf(mediaType: string): string {
  if (mediaType === "unknown/unknown") return "any";
  if (CONTAINER.test(mediaType)) return "other";
  if (/^(video|image)\//.test(mediaType)) return "video";
  return mediaType.startsWith("audio/") ? "audio" : "other";
}

function sortsOn({ templates, klass }: ElementFacts, side: PadDirection): string[] {
  const sorts = templates.filter(({ direction }) => direction === side).flatMap((template) => {
    using caps = Caps.parse(template.caps);
    return caps.isAny || caps.isEmpty ? ["any"] : caps.structures().map(({ name }) => sortOf(name));
  });
  if (!sorts.includes("any")) return [...new Set(sorts)].sort();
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
  const passes = takes[0] === "any" && !facts.isBin && PASSES_THROUGH.test(facts.klass) &&
    facts.name !== "capssetter";
  return { takes, gives: passes ? "any" : "unknown" };
}
