/**
 * Schemas for the calls that pass straight to GStreamer: caps, elements and references.
 * @module
 */
import * as z from "zod";
import { isFieldName, isRatio } from "./predicates.ts";
import { type CallSchema, eachKey, eitherOf, path, rate, text, url } from "./values.ts";

/** A field holds one value, a list to choose from, or a range. */
function choice<T extends z.ZodType>(one: T, what: string) {
  return z.union(
    [
      one,
      z.array(one).min(1),
      z.strictObject({ min: one, max: one, step: z.int().min(1).optional() }),
    ],
    `must be ${what}, a list of them, or a range { min, max }`,
  );
}

const whole = choice(z.int32().min(1), "a whole number above 0");
const word = choice(text, "a string");
const RATIO = 'must be a ratio such as 1 or "16/15"';
const ratio = z.union([z.number(), z.string()], RATIO).refine(isRatio, RATIO);
const scalar = z.union([text, z.number(), z.boolean()], "must be a string, a number or a boolean");

export const capsValue = choice(scalar, "a value")
  .meta({ id: "CapsValue", description: "What a caps field holds." });

export const capsFields = z.object({
  mediaType: z.string().regex(/^[A-Za-z][\w/.+-]*$/, "must be a media type such as video/x-raw")
    .describe("Such as `video/x-h264`. By default, what the chain carries."),
  features: z.array(z.string().regex(/^(ANY|[A-Za-z]+:[\w-]+)$/, "must be like memory:NVMM"))
    .describe("Caps features, such as `memory:NVMM`."),
  format: word.describe("The pixel or sample format, such as `I420`, `RGBA` or `S16LE`."),
  width: whole.describe("Width in pixels."),
  height: whole.describe("Height in pixels."),
  framerate: choice(rate, "a rate").describe("Frames a second."),
  fps: choice(rate, "a rate").describe("Another name for `framerate`."),
  pixelAspectRatio: choice(ratio, "a ratio").describe("The shape of a pixel."),
  colorimetry: word.describe("Such as `bt709` or `bt601`."),
  rate: whole.describe("Audio samples a second."),
  channels: whole.describe("Audio channels."),
}).partial().catchall(capsValue.optional()).check(
  eitherOf("framerate", "fps"),
  eachKey(isFieldName, "is not a name for a caps field"),
).meta({ id: "CapsFields", description: "One caps structure. Other keys are further fields." });

export const caps = z.union(
  [path, capsFields, z.array(capsFields).min(1)],
  "must be a caps string, an object of fields, or a list of such objects",
).meta({ id: "Caps", description: "Caps: as text, as fields, or as a list of alternatives." });

export const propertyValue = z.union(
  [
    text,
    z.number(),
    z.boolean(),
    z.null(),
    z.array(z.string().regex(/^[\w-]+$/, "must be the name of a flag")),
    z.array(z.number()),
    z.array(z.array(z.number())),
    capsFields,
  ],
  "must be a string, a number, a boolean, a list of flags or numbers, or caps",
).meta({
  id: "PropertyValue",
  description: "A list of strings is a set of flags, a list of numbers an array, an object caps.",
});

export const properties = z.record(
  z.string().regex(/^(\.?\w[\w%:-]*|@preset)$/),
  propertyValue.optional(),
);

export const factory = z.string()
  .regex(/^[A-Za-z0-9_][\w%:-]*$/, "must be the name of one element, such as videoflip");

/** Calls that may stand anywhere in a chain. */
export const elementCalls = {
  element: { argument: factory, options: properties },
  ref: {
    argument: z.string().regex(
      /^(\w[\w%:-]*)?\.(\w[\w%:-]*(,\w[\w%:-]*)*)?$/,
      'must be an element\'s name, a dot and perhaps a pad, such as "mux." or "demux.video_0"',
    ),
  },
  handler: { argument: url("file:///videos/a.mp4") },
} satisfies Record<string, CallSchema>;
