/**
 * The options `segment` and `keep` of `sink.file`, and the element that splits a recording.
 * @module
 */
import * as z from "zod/mini";
import type { Ports, Site } from "../../compiler/model.ts";
import { join, type Port, through } from "../../compiler/ports.ts";
import type { FileOptions } from "../../generated/options.ts";
import { element } from "../../launch/items.ts";
import { printLaunch } from "../../launch/print.ts";
import type { Item } from "../../launch/syntax.ts";
import { about, count, length, that } from "../../values/schemas.ts";
import { milliseconds, nanoseconds } from "../../values/time.ts";
import type { Node } from "../graph.ts";

const DAY = 86_400_000;

const lasting = (mostDays: number) =>
  that(
    length,
    (time) => milliseconds(time) >= 1000 && milliseconds(time) <= mostDays * DAY,
    `must be from a second to ${mostDays} days`,
  );

export const segmentOptions = () => ({
  segment: about(
    lasting(31),
    "The length of each file of a recording that is split. Each gets its start time in UTC before the extension, as in `cam-2026-03-29T01-30-00Z.mp4`. By default, there is one file.",
  ),
  keep: about(
    z.union([count, lasting(36_500)], 'must be a number of files, or an age such as "12h" or "7d"'),
    'How many finished files of a split recording are kept, or for how long, as in `"7d"`. Older ones are deleted, those of earlier runs too. By default, all are kept.',
  ),
});

export const KEEPS_SEGMENTS = z.refine<Record<string, unknown>>(
  ({ segment, keep }) => keep === undefined || segment !== undefined,
  {
    error: 'is for a recording that is split: give "segment" too, such as "10m"',
    path: ["keep"],
  },
);

/** The sink asks for keyframes once it has a frame, which may be too late for a file this short. */
export function withKeyframesForCuts(options: FileOptions): FileOptions {
  const { segment, keyframeInterval = segment } = options;
  return segment && milliseconds(segment) < 2000 ? { ...options, keyframeInterval } : options;
}

/** Leads coded tracks into files that `writer`, which has no location, writes one after another. */
export function intoSegments(
  at: Site<Node<string, FileOptions>>,
  writer: Item[],
  tracks: { video?: Port; audio?: Port },
): Ports {
  const { argument: path, options: { segment, keep } } = at.node;
  const sink = element("splitrecordsink", {
    name: at.name("segments"),
    location: at.writes("splitrecordsink", path, "segments"),
    writer: printLaunch([writer]),
    duration: nanoseconds(segment),
    ...typeof keep === "string" ? { "keep-time": nanoseconds(keep) } : { "keep-count": keep },
  });
  const into = (pad: "video" | "audio") =>
    tracks[pad] && { from: through(tracks[pad], element("queue")), pad, byName: true };
  return { ends: [join(sink, into("video"), into("audio"))] };
}
