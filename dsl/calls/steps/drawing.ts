/**
 * What the calls that draw on the picture share.
 * @module
 */
import * as z from "zod/mini";
import type { Intake, Needs, Site } from "../../compiler/model.ts";
import type { Clip } from "../../compiler/tracks.ts";
import { about, duration, length, named, whole } from "../../values/schemas.ts";
import { milliseconds, parseDuration } from "../../values/time.ts";
import type { Node } from "../graph.ts";

export const position = named(
  "Position",
  "A position is a corner, an edge or the middle of the frame.",
  z.enum([
    ...["top-left", "top", "top-right", "left", "center", "right"] as const,
    ...["bottom-left", "bottom", "bottom-right"] as const,
  ]),
);

const offset = whole(-8192, 8192);

export const offsets = () => ({
  x: about(
    offset,
    "How many pixels it lies inwards from the left or right edge. If it is centred, this moves it to the right. By default, text keeps 25 pixels from an edge, and a picture touches it.",
  ),
  y: about(
    offset,
    "How many pixels it lies inwards from the top or bottom edge. If it is centred, this moves it down. By default, text keeps 25 pixels from an edge, and a picture touches it.",
  ),
});

/** When a drawing is seen. */
export interface Timing {
  readonly start?: string;
  readonly end?: string;
  readonly fade?: string;
}

export const timing = () => ({
  start: about(
    duration,
    'When it appears, counted from the start of this chain\'s video. The default is `"0s"`.',
  ),
  end: about(length, "When it disappears. By default, it stays to the end."),
  fade: about(
    duration,
    'How long it takes to fade in, and to fade out before its `end`. The default is `"0s"`.',
  ),
});

/** A check for options that have a {@link Timing}. */
export function endsAfterStart(): z.core.$ZodCheck<Timing> {
  return z.refine(
    ({ start = "0s", end = "" }) => !(parseDuration(end)! <= parseDuration(start)!),
    { error: 'must be later than "start"', path: ["end"] },
  );
}

/** The properties that time a drawing. Warns of one that comes too late to be seen. */
export function timesOf(
  { node, input, warn }: Site<Node<unknown, unknown>>,
  { start, end, fade }: Timing,
): Record<keyof Timing, string | undefined> {
  const { length = Infinity } = input.video!;
  if (start && milliseconds(start) >= (length || 1)) {
    warn(
      `"${node.kind}" starts at ${start}, and the video ends at ${Math.round(length) / 1000}s, ` +
        "so it is never seen. Give it an earlier start.",
    );
  }
  const nanoseconds = (time?: string) => time && String(parseDuration(time));
  return { start: nanoseconds(start), end: nanoseconds(end), fade: nanoseconds(fade) };
}

/**
 * A drawing splits a held buffer by itself wherever it changes, so a still stays one. On pixels that
 * are not square, its work would be stretched.
 */
export const DRAWING = {
  takes: (): Intake => ({ video: "raw", squarePixels: true }),
  needs: (after: Needs): Needs => after,
  tracks: ({ input }: { input: Clip }): Clip => input,
};
