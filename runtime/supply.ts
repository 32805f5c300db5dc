import { pushFrames } from "../ffi/appsrc.ts";
import type { Element } from "../ffi/mod.ts";
import type { FrameSupply } from "./plan.ts";

/** Feeds a script's frames into an `appsrc`, which it then disposes of. */
export async function supply(
  appsrc: Element,
  frames: FrameSupply,
  signal: AbortSignal,
): Promise<void> {
  using element = appsrc;
  await pushFrames(element, frames, { signal });
}
