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
  "A field of caps holds one value, a list to choose from, or a range.",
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
      "The media type, such as `video/x-h264`. By default, it is what the chain carries.",
    ),
    features: about(
      z.array(matching(/^(ANY|[A-Za-z]+:[\w-]+)$/, "must be like memory:NVMM")),
      "The caps features, such as `memory:NVMM`. By default, the data is in ordinary memory.",
    ),
    format: about(
      word,
      "The pixel or sample format, such as `I420`, `RGBA` or `S16LE`. By default, any will do.",
    ),
    width: about(number, "The width in pixels. By default, any will do."),
    height: about(number, "The height in pixels. By default, any will do."),
    framerate: about(rates, "The frame rate. By default, any will do."),
    fps: about(rates, "Another name for `framerate`. By default, any will do."),
    pixelAspectRatio: about(
      choice(ratio, "a ratio"),
      'The width of a pixel divided by its height, such as `1` or `"16/15"`. By default, any will do.',
    ),
    colorimetry: about(
      word,
      "The colour space, such as `bt709` or `bt601`. By default, any will do.",
    ),
    rate: about(number, "The number of audio samples a second. By default, any will do."),
    channels: about(number, "The number of audio channels. By default, any will do."),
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
  "These are the fields of one caps structure. Any other key is a further field.",
  z.lazy(fieldsOfCaps),
);

export const caps = named(
  "Caps",
  "Caps describe a format. They are GStreamer's own text, an object of fields, or a list of such objects to choose from.",
  z.lazy(() =>
    z.union(
      [path, capsFields, z.array(capsFields).check(z.minLength(1))],
      "must be a caps string, an object of fields, or a list of such objects",
    )
  ),
);

export const propertyValue = named(
  "PropertyValue",
  "This is the value of an element's property. A list of strings is a set of flags, a list of numbers is an array, and an object is caps.",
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
