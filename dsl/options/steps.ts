/**
 * Schemas for the steps of a chain.
 * @module
 */
import * as z from "zod";
import { caps } from "./elements.ts";
import { hasASide } from "./predicates.ts";
import {
  type CallSchema,
  color,
  duration,
  fit,
  length,
  movingRate,
  name,
  path,
  side,
  text,
} from "./values.ts";

export const queueOptions = z.strictObject({
  maxBuffers: z.uint32().describe("The most buffers that it holds. 0 is no limit."),
  maxBytes: z.uint32().describe("The most bytes that it holds. 0 is no limit."),
  maxTime: duration.describe('The most time that it holds. `"0s"` is no limit.'),
  leaky: z.enum(["no", "upstream", "downstream"])
    .describe("When full, drops new buffers (`upstream`) or old ones (`downstream`)."),
  name,
}).partial().meta({ id: "QueueOptions", description: "Options of `.queue`." });

export const convertOptions = z.strictObject({
  format: z.string().regex(/^\w+$/, "must be a format such as I420, RGBA or S16LE")
    .describe("The pixel or sample format. By default, what comes next decides."),
  fps: movingRate.describe("Drops or repeats frames to reach this rate."),
}).partial().meta({ id: "ConvertOptions", description: "Options of `.convert`." });

export const resizeOptions = z.strictObject({
  width: side.describe("The new width. Alone, it keeps the shape."),
  height: side.describe("The new height. Alone, it keeps the shape."),
  fit: fit.describe("How the picture fills a frame of another shape. `stretch` by default."),
}).partial()
  .refine(hasASide, "must have a width, a height or both")
  .meta({ id: "ResizeOptions", description: "Options of `.resize`." });

export const position = z.enum([
  "top-left",
  "top",
  "top-right",
  "left",
  "center",
  "right",
  "bottom-left",
  "bottom",
  "bottom-right",
]).meta({ id: "Position", description: "A corner, an edge or the middle of the frame." });

const offset = z.int().min(-8192).max(8192);
const placement = {
  x: offset.describe("Pixels inwards from the edge that it sits at; if centred, to the right."),
  y: offset.describe("Pixels inwards from the edge that it sits at; if centred, downwards."),
};

export const textOptions = z.strictObject({
  position: position.describe("Where it sits: `bottom`, or `top-left` if `x` or `y` is given."),
  ...placement,
  size: z.number().min(1).max(2048)
    .describe("The font's size in pixels. By default it grows with the frame's width."),
  color: color.describe("White by default."),
  font: path.describe("A font family, perhaps with a style: `DejaVu Serif Bold`."),
  outline: z.boolean().describe("Draws a dark edge and shadow round the letters. On by default."),
  name,
}).partial().meta({ id: "TextOptions", description: "Options of `.text`." });

export const overlayOptions = z.strictObject({
  position: position.describe("Where it sits. `top-left` by default."),
  ...placement,
  width: side.describe("Scales it to this width. Alone, it keeps the shape."),
  height: side.describe("Scales it to this height. Alone, it keeps the shape."),
  opacity: z.number().min(0).max(1).describe("From 0, unseen, to 1, the default."),
  name,
}).partial().meta({ id: "OverlayOptions", description: "Options of `.overlay`." });

export const fallbackOptions = z.strictObject({
  width: side.describe("The output's width. 1280 by default."),
  height: side.describe("The output's height. 720 by default."),
  fps: movingRate.describe("The output's rate. 25 by default."),
  timeout: length.describe('How long the feed may be silent before the switch. `"2s"` by default.'),
  name,
}).partial().meta({ id: "FallbackOptions", description: "Options of `.fallback`." });

/** The steps whose arguments are plain data. */
export const stepCalls = {
  caps: { argument: caps },
  queue: { argument: queueOptions },
  convert: { argument: convertOptions },
  resize: { argument: resizeOptions },
  text: { argument: text, options: textOptions },
  overlay: { argument: path, options: overlayOptions },
  audio: { argument: path },
  linkAll: { argument: z.strictObject({}) },
} satisfies Record<string, CallSchema>;
