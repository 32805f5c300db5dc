/**
 * The values that several calls share. A message here completes the sentence "`fps` …".
 * A schema with an `id` becomes a named type in `options.generated.ts`.
 * A refinement is one of `predicates.ts`; if it takes more than the value, `params` says so.
 * @module
 */
import * as z from "zod";
import { fitsCString, isColor, isDuration, isFilled, isMoving } from "./predicates.ts";
import { isRate, isUrl, lacksOneOf, lasts } from "./predicates.ts";

/** Any text that a C string can hold. */
export const text = z.string().refine(
  fitsCString,
  "must not hold a NUL character or half of a surrogate pair",
);

export const path = text.refine(isFilled, "must not be empty");

export const name = z.string()
  .regex(/^[A-Za-z_][\w-]*$/, "must start with a letter, and hold only letters, digits, _ and -")
  .describe("The name that `element()` finds it by while the pipeline runs.");

const RATE = 'must be a rate such as 30, 29.97 or "30000/1001"';

export const rate = z.union([z.number(), z.string()], RATE)
  .refine(isRate, { error: RATE, abort: true })
  .meta({
    id: "Rate",
    description: 'Frames a second: `30`, `29.97` (meaning 30000/1001) or `"30000/1001"`.',
  });

export const movingRate = rate.refine(isMoving, "must be above 0");

const DURATION = 'must be a duration with a unit, such as "40ms", "5s", "10m" or "1:30"';

export const duration = z.string(DURATION)
  .refine(isDuration, { error: DURATION, abort: true })
  .meta({
    id: "Duration",
    description: 'A time with its unit: `"40ms"`, `"2.4s"`, `"10m"`, `"1h30m"` or `"1:30"`.',
  });

export const length = duration.refine(lasts, "must be above 0");

const COLOR = 'must be a colour such as "#ff8800", "#ff880080" or "white"';

export const color = z.string(COLOR).refine(isColor, COLOR)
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
  return text.refine((value) => isUrl(value, ...schemes), {
    error: `must be a URL such as ${example}`,
    params: { holds: isUrl, args: schemes },
  });
}

/** A check for an object in which two keys say the same thing. */
export function eitherOf(a: string, b: string): z.core.$ZodCheck<Record<string, unknown>> {
  return z.refine((value) => lacksOneOf(value, a, b), {
    error: `cannot be given together with "${a}": keep one of them`,
    path: [b],
    params: { holds: lacksOneOf, args: [a, b] },
  });
}

/** A check on the keys of an object, which blames each one that fails. */
export function eachKey(
  holds: (key: string) => boolean,
  message: string,
): z.core.$ZodCheck<Record<string, unknown>> {
  const check = z.superRefine<Record<string, unknown>>((fields, context) => {
    for (const key of Object.keys(fields).filter((key) => !holds(key))) {
      context.addIssue({ code: "custom", path: [key], message });
    }
  });
  Object.assign(check._zod.def, { params: { keys: { holds, message } } });
  return check;
}

/** What a builder call takes: its first argument and, after that, its options. */
export interface CallSchema {
  readonly argument: z.ZodType;
  readonly options?: z.ZodType;
}
