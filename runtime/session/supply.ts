import { pushFrames } from "../../ffi/data/appsrc.ts";
import type { Element } from "../../ffi/mod.ts";
import type { FrameSupply } from "../plan.ts";

/**
 * Feeds a script's frames into an `appsrc`, which it then disposes of. Once a frame has gone in,
 * `stopping` ends the stream, even while the script is stuck on the next one.
 */
export async function supply(
  appsrc: Element,
  frames: FrameSupply,
  { stopping, ending }: { stopping: AbortSignal; ending: AbortSignal },
): Promise<void> {
  using element = appsrc;
  const cut = new AbortController();
  let hasFrame = false;
  stopping.addEventListener("abort", () => hasFrame && cut.abort());
  async function* untilStopped() {
    for await (const frame of frames) {
      yield frame;
      hasFrame = true;
      if (stopping.aborted) return;
    }
  }
  try {
    await pushFrames(element, untilStopped(), { signal: AbortSignal.any([ending, cut.signal]) });
  } catch (error) {
    if (!cut.signal.aborted || error !== cut.signal.reason) throw error;
    await pushFrames(element, [], { signal: ending });
  }
}
