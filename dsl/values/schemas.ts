/**
 * The values that several calls share. A message here completes the sentence "`fps` …".
 * A schema with an `id` becomes a named type in `generated/options.ts`.
 * @module
 */
import * as z from "zod/mini";
import { parseColor } from "./color.ts";
import { parseDuration, parseRate } from "./time.ts";

/** Any schema. */
export type Schema = z.ZodMiniType;

/**
 * A copy of the schema, with what the reference, the types and the JSON Schema say of it. For an
 * option that may be left out, the last sentence starts with "The default is" or "By default,".
 */
export function about<S extends Schema>(schema: S, description: string): S {
  return named(undefined, description, schema.clone());
}

/** Makes a new schema a named type. */
export function named<S extends Schema>(
  id: string | undefined,
  description: string | undefined,
  schema: S,
): S {
  z.globalRegistry.add(schema as Schema, { ...id && { id }, ...description && { description } });
  return schema;
}

/** An object whose keys may all be left out, and that has no others. */
export function optional<Shape extends Record<string, Schema>>(
  shape: Shape,
): z.ZodMiniObject<{ [Key in keyof Shape]: z.ZodMiniOptional<Shape[Key]> }, z.core.$strict> {
  return z.partial(z.strictObject(shape));
}

/** The options of the calls in `builders`, which are parted by spaces, as the type `id`. They are built on first use, to spare start-up. */
export function optionsOf<Shape extends Record<string, Schema>>(
  builders: string,
  id: string,
  shape: () => Shape,
): z.ZodMiniLazy<ReturnType<typeof optional<Shape>>> {
  return named(
    id,
    `Options of \`${builders.replaceAll(" ", "` and `")}\`.`,
    z.lazy(() => optional(shape())),
  );
}

/** A check for an object in which two keys say the same thing. */
export function eitherOf(a: string, b: string): z.core.$ZodCheck<Record<string, unknown>> {
  return z.refine((value) => value[a] === undefined || value[b] === undefined, {
    error: `cannot be given together with "${a}": keep one of them`,
    path: [b],
  });
}

/** A whole number in a range. */
export function whole(min: number, max = Number.MAX_SAFE_INTEGER): z.ZodMiniNumber<number> {
  return z.int().check(z.minimum(min), z.maximum(max));
}

/** Any number in a range. */
export function between(min: number, max: number): z.ZodMiniNumber<number> {
  return z.number().check(z.minimum(min), z.maximum(max));
}

/** A string of a given form. */
export function matching(pattern: RegExp, message: string): z.ZodMiniString<string> {
  return z.string().check(z.regex(pattern, message));
}

/** The schema with one more condition. Later conditions are tried only where it holds. */
export function that<S extends Schema>(
  schema: S,
  holds: (value: z.output<S>) => unknown,
  error: string,
): S {
  return schema.check(z.refine<z.output<S>>(holds, { error, abort: true }));
}

export const text = that(
  z.string(),
  (value) => !value.includes("\0") && value.isWellFormed(),
  "must not hold a NUL character or half of a surrogate pair",
);

export const path = that(text, (value) => value !== "", "must not be empty");

/** Whether text names a URL rather than a path. */
export const isUrl = (name: string): boolean => /^[a-z][a-z\d+.-]*:\/\//i.test(name);

/** Whether it is the URL of a stream that is always live. */
export const isLiveUrl = (name: string): boolean =>
  /^(rtsp[a-z]{0,2}|rtmp[a-z]*|rtp|udp|srt|rist|v4l2):\/\//i.test(name);

/** A URL with one of the given schemes, or with any if none is given. */
export function url(example: string, ...schemes: string[]): z.ZodMiniString<string> {
  return that(text, (value) => {
    const scheme = /^([a-z][a-z\d+.-]*):\/\/./i.exec(value)?.[1].toLowerCase();
    return scheme && (schemes.length === 0 || schemes.includes(scheme));
  }, `must be a URL such as ${example}`);
}

export const name = about(
  matching(/^[A-Za-z_][\w-]*$/, "must start with a letter, and hold only letters, digits, _ and -"),
  "The name by which `running.element()` finds it while the pipeline runs. By default, it has none.",
);

const RATE = 'must be a rate such as 30, 29.97 or "30000/1001"';

export const rate = named(
  "Rate",
  'A rate is a number of frames a second, such as `30`, `29.97` (which means 30000/1001) or `"30000/1001"`.',
  that(z.union([z.number(), z.string()], RATE), parseRate, RATE),
);

export const movingRate = that(rate, (value) => parseRate(value)!.numerator, "must be above 0");

const DURATION = 'must be a duration with a unit, such as "40ms", "5s", "10m" or "1:30"';

export const duration = named(
  "Duration",
  'A duration is text with a unit, such as `"40ms"`, `"2.4s"`, `"10m"`, `"1h30m"` or `"7d"`, or a clock time such as `"1:30"`.',
  that(z.string(DURATION), (value) => parseDuration(value) !== undefined, DURATION),
);

export const length = that(duration, parseDuration, "must be above 0");

const COLOR = 'must be a colour such as "#ff8800", "#ff880080" or "white"';

export const color = named(
  "Color",
  "A colour is written as in CSS: `#rgb`, `#rgba`, `#rrggbb`, `#rrggbbaa`, or a basic name such as `white`.",
  that(z.string(COLOR), parseColor, COLOR),
);

export const fit = named(
  "Fit",
  "A fit says how a picture fills a frame of another shape. `stretch` distorts it, `contain` adds bars, `cover` crops it, and `blur` fills the bars with a blurred copy of it.",
  z.enum(["stretch", "contain", "cover", "blur"]),
);

/** The longest side that can be asked for, in pixels. */
export const LONGEST_SIDE = 8192;

export const side = whole(1, LONGEST_SIDE);

export const count = whole(1, 2 ** 31 - 1);

export const live = about(
  z.boolean(),
  "Whether frames come at the pace of the clock, rather than as fast as they can be made. By default, they do only if a live sink follows.",
);
