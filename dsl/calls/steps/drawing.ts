/**
 * What `.text` and `.overlay` share.
 * @module
 */
import * as z from "zod/mini";
import type { Intake, Needs } from "../../compiler/model.ts";
import type { Clip } from "../../compiler/tracks.ts";
import { about, named, whole } from "../../values/schemas.ts";

export const position = named(
  "Position",
  "A corner, an edge or the middle of the frame.",
  z.enum([
    ...["top-left", "top", "top-right", "left", "center", "right"] as const,
    ...["bottom-left", "bottom", "bottom-right"] as const,
  ]),
);

const offset = whole(-8192, 8192);

export const offsets = () => ({
  x: about(offset, "Pixels inwards from the edge that it sits at; if centred, to the right."),
  y: about(offset, "Pixels inwards from the edge that it sits at; if centred, downwards."),
});

/** Draws the same on every frame. On pixels that are not square, its work would be stretched. */
export const DRAWING = {
  takes: (): Intake => ({ video: "raw", squarePixels: true }),
  needs: (after: Needs): Needs => after,
  tracks: ({ input }: { input: Clip }): Clip => input,
};
