/**
 * What the schemas ask of a value beyond its type and range. Each has a name here, and no import
 * of zod, so that `rules.generated.ts` can call the very same function.
 * @module
 */
import { parseColor } from "../values/color.ts";
import { fileFormat } from "../codecs/formats.ts";
import { parseDuration, parseFraction, parseRate } from "../values/time.ts";

type Fields = Readonly<Record<string, unknown>>;

const SECOND = 1_000_000_000n;

export function fitsCString(value: string): boolean {
  return !value.includes("\0") && value.isWellFormed();
}

export function isFilled(value: string): boolean {
  return value !== "";
}

export function isRate(value: number | string): boolean {
  return parseRate(value) !== undefined;
}

export function isMoving(rate: number | string): boolean {
  return parseRate(rate)?.numerator !== 0;
}

export function isRatio(value: number | string): boolean {
  return Boolean(parseFraction(value)?.numerator);
}

export function isDuration(value: string): boolean {
  return parseDuration(value) !== undefined;
}

export function lasts(duration: string): boolean {
  return parseDuration(duration) !== 0n;
}

export function isSegmentLength(duration: string): boolean {
  const nanoseconds = parseDuration(duration)!;
  return nanoseconds % SECOND === 0n && nanoseconds <= 3600n * SECOND;
}

export function isColor(value: string): boolean {
  return parseColor(value) !== undefined;
}

export function hasFileFormat(path: string): boolean {
  return fileFormat(path) !== undefined;
}

/** A URL with one of the given schemes, or with any if none is given. */
export function isUrl(value: string, ...schemes: string[]): boolean {
  const scheme = /^([a-z][a-z\d+.-]*):\/\/./i.exec(value)?.[1].toLowerCase();
  return scheme !== undefined && (schemes.length === 0 || schemes.includes(scheme));
}

export function isFieldName(key: string): boolean {
  return /^[A-Za-z][\w.+-]*$/.test(key);
}

export function lacksOneOf(value: Fields, a: string, b: string): boolean {
  return value[a] === undefined || value[b] === undefined;
}

export function hasASide({ width, height }: Fields): boolean {
  return Boolean(width || height);
}

export function hasWholeLogin({ user, password }: Fields): boolean {
  return (user === undefined) === (password === undefined);
}

export function isSignal(value: unknown): boolean {
  return value instanceof AbortSignal;
}

export function isFunction(value: unknown): boolean {
  return typeof value === "function";
}
