/**
 * Ties a sound to a picture, so that one ends where the other does.
 * @module
 */
import type { Site } from "../../compiler/model.ts";
import { beside, join, type Port, through } from "../../compiler/ports.ts";
import { element } from "../../launch/items.ts";

/** The call's video and `sound`, once both have passed a `soundtrack`. Both must then be linked. */
export function endingWith(
  at: Site<unknown>,
  end: "video" | "audio",
  sound: Port,
): { video: Port; audio: Port } {
  const both = join(
    element("soundtrack", { name: at.name("soundtrack"), end }),
    // The pads of a link can be named only if no caps filter stands in it.
    { from: through(at.from.video, element("identity")), pad: "video_sink" },
    { from: sound, pad: "audio_sink", byName: true },
  );
  return { video: { ...both, pad: "video_src" }, audio: beside(both, "audio_src") };
}
