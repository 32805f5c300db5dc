/**
 * Schemas for what passes straight to GStreamer: caps, properties and the names of elements.
 * @module
 */
import * as z from "zod/mini";
import { about, count, eitherOf, matching, named, path, rate, type Schema } from "./schemas.ts";
import { text, that, whole } from "./schemas.ts";
import { parseFraction } from "./time.ts";

/** A field holds one value, a list to choose from, or a range. */
function choice<T extends Schema>(one: T, what: string) {
  const range = z.strictObject({ min: one, max: one, step: z.optional(whole(1)) });
  return z.union(
    [one, z.array(one).check(z.minLength(1)), range],
    `must be ${what}, a list of them, or a range { min, max }`,
  );
}

const RATIO = 'must be a ratio such as 1 or "16/15"';
const isRatio = (value: number | string) => parseFraction(value)?.numerator;
const ratio = that(z.union([z.number(), z.string()], RATIO), isRatio, RATIO);
const scalar = z.union([text, z.number(), z.boolean()], "must be a string, a number or a boolean");

export const capsValue = named(
  "CapsValue",
  "What a caps field holds.",
  z.lazy(() => choice(scalar, "a value")),
);

function fieldsOfCaps() {
  const [number, word, rates] = [
    choice(count, "a whole number above 0"),
    choice(text, "a string"),
    choice(rate, "a rate"),
  ];
  const knownFields = z.partial(z.object({
    mediaType: about(
      matching(/^[A-Za-z][\w/.+-]*$/, "must be a media type such as video/x-raw"),
      "Such as `video/x-h264`. By default, what the chain carries.",
    ),
    features: about(
      z.array(matching(/^(ANY|[A-Za-z]+:[\w-]+)$/, "must be like memory:NVMM")),
      "Caps features, such as `memory:NVMM`.",
    ),
    format: about(word, "The pixel or sample format, such as `I420`, `RGBA` or `S16LE`."),
    width: about(number, "Width in pixels."),
    height: about(number, "Height in pixels."),
    framerate: about(rates, "Frames a second."),
    fps: about(rates, "Another name for `framerate`."),
    pixelAspectRatio: about(choice(ratio, "a ratio"), "The shape of a pixel."),
    colorimetry: about(word, "Such as `bt709` or `bt601`."),
    rate: about(number, "Audio samples a second."),
    channels: about(number, "Audio channels."),
  }));
  return z.catchall(knownFields, z.optional(capsValue)).check(
    eitherOf("framerate", "fps"),
    z.superRefine((fields, context) => {
      for (const key of Object.keys(fields).filter((key) => !/^[A-Za-z][\w.+-]*$/.test(key))) {
        context.addIssue({
          code: "custom",
          path: [key],
          message: "is not a name for a caps field",
        });
      }
    }),
  );
}

const capsFields = named(
  "CapsFields",
  "One caps structure. Other keys are further fields.",
  z.lazy(fieldsOfCaps),
);

export const caps = named(
  "Caps",
  "Caps: as text, as fields, or as a list of alternatives.",
  z.lazy(() =>
    z.union(
      [path, capsFields, z.array(capsFields).check(z.minLength(1))],
      "must be a caps string, an object of fields, or a list of such objects",
    )
  ),
);

export const propertyValue = named(
  "PropertyValue",
  "A list of strings is a set of flags, a list of numbers an array, an object caps.",
  z.lazy(() =>
    z.union([
      text,
      z.number(),
      z.boolean(),
      z.null(),
      z.array(matching(/^[\w-]+$/, "must be the name of a flag")),
      z.array(z.number()),
      z.array(z.array(z.number())),
      capsFields,
    ], "must be a string, a number, a boolean, a list of flags or numbers, or caps")
  ),
);

export const properties = z.record(
  z.string().check(z.regex(/^(\.?\w[\w%:-]*|@preset)$/)),
  z.optional(propertyValue),
);

export const factory = matching(
  /^[A-Za-z0-9_][\w%:-]*$/,
  "must be the name of one element, such as videoflip",
);
