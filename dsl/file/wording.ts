/**
 * Phrases that several messages share.
 * @module
 */

/** A word of the user's in quotes, cut short if it is long. */
export function quoted(word: string): string {
  return JSON.stringify(word.length > 60 ? `${word.slice(0, 60).toWellFormed()}…` : word);
}
