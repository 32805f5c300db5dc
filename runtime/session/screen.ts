/**
 * Makes `autovideosink` safe, and not silent, on a machine without a screen.
 * @module
 */
import { ElementFactory, type Message } from "../../ffi/mod.ts";
import type { Warning } from "../diagnostics/warnings.ts";
import type { Plan } from "../plan.ts";

/** Keeps DirectFB out of the automatic choice: without a screen, trying it crashes the process. */
export function avoidDirectFb({ picksScreen }: Plan): void {
  if (!picksScreen) return;
  using factory = ElementFactory.find("dfbvideosink");
  factory?.setRank(0);
}

/** The warning for when `autovideosink` has found no screen, and throws the frames away. */
export function blindWarning(message: Message): Warning | undefined {
  if (
    message.type === "state" && message.source === "fake-video-sink" && message.to === "playing"
  ) {
    return {
      message: "no display was found, so nothing is shown. Set DISPLAY or WAYLAND_DISPLAY.",
    };
  }
}
