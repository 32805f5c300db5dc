/**
 * Plays an internet radio. `radiosrc` runs its decoder inside itself, and reconnects it.
 * @module
 */
import type { Samples } from "../../../runtime/plan.ts";
import type { Site } from "../../compiler/model.ts";
import { printParts } from "../../compiler/parts.ts";
import { type Port, through } from "../../compiler/ports.ts";
import { element } from "../../launch/items.ts";
import type { Line } from "../../launch/syntax.ts";

/** What a radio gives, whatever its station sends. */
export const RADIO_SAMPLES: Samples = { rate: 48000, channels: 2 };

/** The sound at `uri`, live and unbroken. If that turns out to be a file, it ends unless it loops. */
export function readRadio(at: Pick<Site<unknown>, "name">, uri: string, loop?: boolean): Port {
  const name = at.name("radio");
  // Unlike the stock decoder, this one keeps its pad when Ogg starts anew with each song.
  const decoder = through(undefined, element("mediaurisrc", { uri, gives: "sound" }));
  const fill = (lines: readonly (readonly Line[])[]) =>
    element("radiosrc", { name, feed: printParts(lines), loop: loop || undefined });
  const radio = { vertex: { item: fill([]), inputs: [], parts: { ends: [[decoder]], fill } } };
  // It has to wait for a picture that comes late, as a camera's does.
  const wait = element("queue", { "max-size-buffers": 0, "max-size-time": 10e9 });
  return through(radio, wait, element("audioconvert"));
}
