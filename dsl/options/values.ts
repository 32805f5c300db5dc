/**
 * The values that several calls share. A message here completes the sentence "`fps` …".
 * A schema with an `id` becomes a named type in `options.generated.ts`.
 * @module
 */
import * as z from "zod";
import { parseColor } from "../color.ts";
import { parseDuration, parseRate } from "../time.ts";

/** Any text that a C string can hold. */
export const text = z.string().refine(
  (value) => !value.includes("\0") && value.isWellFormed(),
  "must not hold a NUL character or half of a surrogate pair",
);

export const path = text.refine((value) => value !== "", "must not be empty");

export const name = z.string()
  .regex(/^[A-Za-z_][\w-]*$/, "must start with a letter, and hold only letters, digits, _ and -")
  .describe("The name that `element()` finds it by while the pipeline runs.");

const RATE = 'must be a rate such as 30, 29.97 or "30000/1001"';

export const rate = z.union([z.number(), z.string()], RATE)
  .refine((value) => parseRate(value) !== undefined, { error: RATE, abort: true })
  .meta({
    id: "Rate",
    description: 'Frames a second: `30`, `29.97` (meaning 30000/1001) or `"30000/1001"`.',
  });

export const movingRate = rate.refine(
  (value) => parseRate(value)?.numerator !== 0,
  "must be above 0",
);

const DURATION = 'must be a duration with a unit, such as "40ms", "5s", "10m" or "1:30"';

export const duration = z.string(DURATION)
  .refine((value) => parseDuration(value) !== undefined, { error: DURATION, abort: true })
  .meta({
    id: "Duration",
    description: 'A time with its unit: `"40ms"`, `"2.4s"`, `"10m"`, `"1h30m"` or `"1:30"`.',
  });

export const length = duration.refine((value) => parseDuration(value) !== 0n, "must be above 0");

const COLOR = 'must be a colour such as "#ff8800", "#ff880080" or "white"';

export const color = z.string(COLOR).refine((value) => parseColor(value) !== undefined, COLOR)
  .meta({
    id: "Color",
    description: "A CSS colour: `#rgb`, `#rrggbb`, `#rrggbbaa` or a basic name such as `white`.",
  });

export const fit = z.enum(["stretch", "contain", "cover"]).meta({
  id: "Fit",
  description: "How a picture fills a frame of another shape: distorted, with bars, or cropped.",
});

export const side = z.int().min(1).max(8192);

export const count = z.int().min(1).max(2 ** 31 - 1);

/** A URL with one of the given schemes, or with any if none is given. */
export function url(example: string, ...schemes: string[]): z.ZodString {
  return text.refine((value) => {
    const scheme = /^([a-z][a-z\d+.-]*):\/\/./i.exec(value)?.[1].toLowerCase();
    return scheme !== undefined && (schemes.length === 0 || schemes.includes(scheme));
  }, `must be a URL such as ${example}`);
}

/** A check for an object in which two keys say the same thing. */
export function eitherOf(a: string, b: string): z.core.$ZodCheck<Record<string, unknown>> {
  return z.refine((value) => value[a] === undefined || value[b] === undefined, {
    error: `cannot be given together with "${a}": keep one of them`,
    path: [b],
  });
}

/** What a builder call takes: its first argument and, after that, its options. */
export interface CallSchema {
  readonly argument: z.ZodType;
  readonly options?: z.ZodType;
}
