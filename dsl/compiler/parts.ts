/**
 * Plays chains in turn. `sequencesrc` runs each inside itself, so only two exist at a time.
 * @module
 */
import { element } from "../launch/items.ts";
import { printLaunch } from "../launch/print.ts";
import type { Line } from "../launch/syntax.ts";
import type { Ports, Site } from "./model.ts";
import { beside, type Port, through } from "./ports.ts";

/** Properties of `sequencesrc`. Sound is stereo at 48 kHz unless `rate` and `channels` say otherwise. */
export type TurnSettings = Parameters<typeof element>[1];

/** Several descriptions as the value of one property. */
export function printParts(parts: readonly (readonly Line[])[]): string {
  return parts.map(printLaunch).join(" | ");
}

/**
 * The raw tracks of `parts`, joined with no gap. The ports of a part must be used for nothing else.
 * If any part has video, the result's video must be linked.
 */
export function inTurn(
  at: Pick<Site<unknown>, "name">,
  parts: readonly Pick<Ports, "video" | "audio">[],
  settings: TurnSettings = {},
): Pick<Ports, "video" | "audio"> {
  const name = settings.name ?? at.name("sequence");
  const ends = parts.map(({ video, audio }) => [
    ...video ? [through(video, element("videoconvert"))] : [],
    ...audio ? [through(audio, element("audioconvert"), element("audioresample"))] : [],
  ]);
  const fill = (lines: readonly (readonly Line[])[]) =>
    element("sequencesrc", { name, parts: printParts(lines), ...settings });
  const both: Port = { vertex: { item: fill([]), inputs: [], parts: { ends, fill } } };
  const [video, audio] = (["video", "audio"] as const).map((pad) =>
    parts.some((part) => part[pad]) ? through(beside(both, pad), element("queue")) : undefined
  );
  return { video, audio };
}
