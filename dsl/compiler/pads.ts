/**
 * What a plain element gives, as its pads tell.
 * @module
 */
import type { Host, PadFacts } from "../../runtime/plan.ts";
import { type Format, formatOf } from "../codecs/formats.ts";
import { PADS } from "../generated/pads.ts";
import { type Clip, leadOf } from "./tracks.ts";

/** The registry's word on an element, or else the table's. One that neither knows gives raw data. */
export function padsOf(host: Host, factory: string): PadFacts {
  return host.pads(factory) ?? PADS.find(({ names }) => names.includes(` ${factory} `)) ??
    { gives: "raw" };
}

/** Whether the host is known to have an element. */
export function has(host: Host, factory: string): boolean {
  return host.choose([{ factories: [factory] }]) !== undefined;
}

/** The format that comes out of an element with these inputs; `undefined` if it has no output. */
export function formatGiven({ gives }: PadFacts, inputs: readonly Clip[]): Format | undefined {
  const leads = inputs.map(leadOf);
  const isAlike = leads.every(({ kind }) => kind === leads[0].kind);
  const { kind, track: { mediaType, codec } } = leadOf(isAlike ? inputs[0] ?? {} : {});
  if (gives === "same") return { kind, mediaType, codec };
  if (gives === "raw") return { kind };
  if (gives === "coded") return { kind: "data", codec: "other" };
  const formats = gives.map((caps) => formatOf(caps)!);
  const same = formats.filter((format) => format.mediaType === mediaType);
  if (same.some((format) => format.codec === codec || format.codec === "other")) {
    return { kind, mediaType, codec };
  }
  const [first] = formats;
  const isOneKind = formats.every((format) => format.kind === first.kind);
  return formats.find((format) => !format.codec) ??
    (formats.length > 1 ? { kind: isOneKind ? first.kind : "data", codec: "other" } : first);
}
