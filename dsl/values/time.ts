/**
 * Rates and durations, as people write them and as exact numbers.
 * @module
 */

/** A frame rate or an aspect ratio in lowest terms. */
export interface Fraction {
  readonly numerator: number;
  readonly denominator: number;
}

const INT_MAX = 2 ** 31 - 1;
const SECOND = 1_000_000_000n;
const UNITS = {
  d: 86_400n * SECOND,
  h: 3600n * SECOND,
  m: 60n * SECOND,
  s: SECOND,
  ms: 1_000_000n,
};

function reduce(numerator: number, denominator: number): Fraction | undefined {
  if (denominator === 0) return undefined;
  let [a, b] = [numerator, denominator];
  while (b !== 0) [a, b] = [b, a % b];
  const fraction = { numerator: numerator / a, denominator: denominator / a };
  return Math.max(fraction.numerator, fraction.denominator) <= INT_MAX ? fraction : undefined;
}

/** Reads `30`, `12.5` or `"16/9"`. Gives `undefined` for anything else. */
export function parseFraction(value: number | string): Fraction | undefined {
  if (typeof value === "string") {
    const parts = /^(\d{1,10})\/(\d{1,10})$/.exec(value);
    if (parts) return reduce(Number(parts[1]), Number(parts[2]));
    return /^\d+(\.\d+)?$/.test(value) ? parseFraction(Number(value)) : undefined;
  }
  if (!(value >= 0 && value <= INT_MAX)) return undefined;
  // The smallest denominator that fits, so that 1 / 3 and 30000 / 1001 come back as written.
  for (let denominator = 1; denominator <= 100_000; denominator++) {
    const numerator = Math.round(value * denominator);
    if (Math.abs(numerator / denominator - value) <= value * 1e-9) {
      return reduce(numerator, denominator);
    }
  }
  return undefined;
}

/** Like {@link parseFraction}, but 23.976, 29.97 and their multiples are the NTSC rates. */
export function parseRate(value: number | string): Fraction | undefined {
  const ntsc = [24, 30, 48, 60, 120, 240].find((base) =>
    Math.abs(base / 1.001 - Number(value)) < 0.005
  );
  return ntsc ? { numerator: ntsc * 1000, denominator: 1001 } : parseFraction(value);
}

/** Writes a fraction as GStreamer does. */
export function formatFraction({ numerator, denominator }: Fraction): string {
  return `${numerator}/${denominator}`;
}

function scale(decimal: string, unit: bigint): bigint {
  const [whole, part = ""] = decimal.split(".");
  return BigInt(whole + part) * unit / 10n ** BigInt(part.length);
}

/** Reads `"40ms"`, `"2.4s"`, `"1h30m"`, `"1:30"` or `"1:02:03.5"` as nanoseconds. */
export function parseDuration(text: string): bigint | undefined {
  const clock = /^(?:(\d{1,6}):(?=[0-5]\d:))?(\d{1,6}):([0-5]\d(?:\.\d{1,9})?)$/.exec(text);
  if (clock) {
    return scale(clock[1] ?? "0", UNITS.h) + scale(clock[2], UNITS.m) + scale(clock[3], UNITS.s);
  }
  const part = /(\d{1,9}(?:\.\d{1,20})?) ?(ms|d|h|m|s) ?/g;
  if (text === "" || text.replace(part, "") !== "") return undefined;
  return [...text.matchAll(part)].reduce(
    (sum, [, count, unit]) => sum + scale(count, UNITS[unit as keyof typeof UNITS]),
    0n,
  );
}

/** A valid duration in milliseconds. */
export function milliseconds(duration: string): number {
  return Number(parseDuration(duration)) / 1e6;
}

/** A valid duration as the value of a property, if there is one. */
export function nanoseconds(duration: string | undefined): string | undefined {
  return duration && String(parseDuration(duration));
}

/** The whole number of frames nearest to a length in nanoseconds. */
export function framesIn(nanoseconds: bigint, rate: Fraction): number {
  const divisor = BigInt(rate.denominator) * SECOND;
  return Number((2n * nanoseconds * BigInt(rate.numerator) + divisor) / (2n * divisor));
}

/** The rate that an option gives, or else the one that is asked for, or else 25. */
export function rateOr(fps: number | string | undefined, asked?: Fraction): Fraction {
  return fps === undefined ? asked ?? { numerator: 25, denominator: 1 } : parseRate(fps)!;
}

/** The frames in a valid duration: at least one. */
export function frameCount(duration: string, rate: Fraction): number {
  return Math.max(1, framesIn(parseDuration(duration)!, rate));
}

/** How long that many frames last, in milliseconds. */
export function lengthOf(frames: number, rate: Fraction): number {
  return frames * 1000 * rate.denominator / rate.numerator;
}

/** A time in milliseconds as a clock shows it, such as `1:05.2`. */
export function clockTime(time: number): string {
  const all = Math.round(time);
  const [hours, minutes] = [Math.floor(all / 3_600_000), Math.floor(all / 60_000) % 60];
  const padded = (count: number) => `${count < 10 ? "0" : ""}${count}`;
  return `${hours ? `${hours}:${padded(minutes)}` : minutes}:${padded(all % 60_000 / 1000)}`;
}
