/**
 * Keeps the failure of a live file from the sinks beside it.
 * @module
 */
import type { Site } from "../../compiler/model.ts";
import { has } from "../../compiler/pads.ts";
import { leadOf } from "../../compiler/tracks.ts";
import { element } from "../../launch/items.ts";
import type { Item, Settings } from "../../launch/syntax.ts";

/** The element that writes a file. If it is live and fails, the stream goes on to other sinks. */
export function spared(at: Site<unknown>, factory: string, settings: Partial<Settings>): Item[] {
  const isSpared = settings.location && leadOf(at.input).track.live && !at.alone &&
    has(at.host, "errorignore");
  if (!isSpared) return [element(factory, settings)];
  const name = at.name("recording");
  at.notes.spared.push(name);
  return [
    element("errorignore", { "ignore-notnegotiated": false, "convert-to": "ok" }),
    element(factory, { name, ...settings }),
  ];
}
