/**
 * Keeps the stock decoders, as of a live stream, from two that cannot follow a change of channels.
 * @module
 */
import { ElementFactory } from "../../ffi/mod.ts";
import type { Plan } from "../plan.ts";

/** `a52dec` writes past the end of its buffer when the channels become fewer. */
const BETTER = { a52dec: "avdec_ac3", dtsdec: "avdec_dca" };

/** Has automatic choices take libav's decoders of AC-3 and DTS, where they are installed. */
export function preferLibavSound({ launch }: Plan): void {
  if (!/decodebin|playbin|feedswitch/.test(launch)) return;
  for (const [faulty, better] of Object.entries(BETTER)) {
    using factory = ElementFactory.find(faulty);
    using other = ElementFactory.find(better);
    if (other?.rank) factory?.setRank(0);
  }
}
