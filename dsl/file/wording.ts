/**
 * Phrases that several messages share.
 * @module
 */
import { closestString } from "@std/text/closest-string";

/** A word of the user's in quotes, cut short if it is long. */
export function quoted(word: string): string {
  return JSON.stringify(word.length > 60 ? `${word.slice(0, 60).toWellFormed()}…` : word);
}

/** A sentence, with a space before it, that offers the nearest of `names`. */
export function nearest(word: string, names: readonly string[]): string {
  if (names.length === 0) return "";
  return ` Did you mean ${quoted(closestString(word.slice(0, 64), names.slice(0, 3000)))}?`;
}
