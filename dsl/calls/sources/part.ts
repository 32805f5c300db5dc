/**
 * The `start` and `end` options, which cut a part out of media.
 * @module
 */
import type { MediaFacts, Part } from "../../../runtime/plan.ts";
import type { Site } from "../../compiler/model.ts";

import { about, duration, length } from "../../values/schemas.ts";
import { clockTime, milliseconds, parseDuration } from "../../values/time.ts";

interface PartOptions {
  readonly start?: string;
  readonly end?: string;
}

/** Containers whose length is no guess from a bit rate, or from their first and last times. */
const MEASURED = /quicktime|x-m4a|matroska|webm|msvideo/;

/** The options' schemas. */
export const partOptions = () => ({
  start: about(
    duration,
    'The time in the media at which to start, such as `"1:05"`. It becomes time zero. The default is `"0s"`.',
  ),
  end: about(
    length,
    "The time in the media at which to end, counted from its very beginning. By default, it plays to its end.",
  ),
});

/** The part in milliseconds, or `undefined` for the whole. */
export function partOf({ start = "0s", end }: PartOptions): Part | undefined {
  const part = { start: milliseconds(start), end: end ? milliseconds(end) : undefined };
  return part.start > 0 || end ? part : undefined;
}

/** How long the part of media that lasts `whole` is, if that can be told. */
export function lengthOfPart(part: Part | undefined, whole?: number): number | undefined {
  if (!part || whole === 0) return whole;
  const length = Math.min(part.end ?? Infinity, whole ?? Infinity) - part.start;
  return length > 0 && length < Infinity ? length : undefined;
}

/** The properties of `mediadecodebin` and `mediaurisrc` that cut it out. */
export function partSettings(
  { start = "0s", end }: PartOptions,
): Record<string, string | undefined> {
  return {
    start: parseDuration(start) ? `${parseDuration(start)}` : undefined,
    end: end && `${parseDuration(end)}`,
  };
}

/** Refuses a part that the media does not have. Where its length is not sure, the decoder does. */
export function checkPart(
  { refuse }: Site<unknown>,
  name: string,
  { start, end = Infinity }: Part,
  facts?: MediaFacts,
): void {
  const { container = "", duration = Infinity } = facts ?? {};
  if (end <= start) {
    refuse(
      `The end, ${clockTime(end)}, is not after the start, ${clockTime(start)}. Both count from ` +
        `the start of "${name}".`,
      "end",
    );
  } else if (start >= duration && facts?.path && MEASURED.test(container)) {
    refuse(
      `The start, ${clockTime(start)}, is past the end of "${name}", at ${clockTime(duration)}. ` +
        "Give an earlier one.",
      "start",
    );
  }
}
