/**
 * Finds the name that was meant. It is pure, so every layer words a misspelling with it.
 * @module
 */
import { levenshteinDistance } from "@std/text/levenshtein-distance";

const MOST_LISTED = 40;

/** Case, dashes and underscores are no part of how far apart two names are. */
function letters(name: string): string {
  return name.toLowerCase().replace(/[-_]/g, "");
}

function slips(a: string, b: string): number {
  const edits = levenshteinDistance(a, b);
  const isSwap = edits === 2 && [...a].sort().join() === [...b].sort().join();
  return isSwap ? 1 : edits;
}

/** The nearest of `names`, if a slip or two of the hand could have made `word` of it. */
export function nearest(word: string, names: readonly string[]): string | undefined {
  const typed = letters(word);
  let limit = [2, 6, 12].filter((length) => typed.length >= length).length;
  let best: string | undefined;
  for (const name of typed.length > 64 ? [] : names) {
    const meant = letters(name);
    const distance = Math.abs(meant.length - typed.length) > limit ? Infinity : slips(typed, meant);
    if (distance <= limit) [best, limit] = [name, distance - 1];
  }
  return best;
}

/**
 * A sentence, with a space before it, that offers the nearest of `names`. If none is near, it lists
 * them as the `plural`; without that, the caller has listed them already.
 */
export function suggestion(word: string, names: readonly string[], plural?: string): string {
  const name = nearest(word, names);
  if (name !== undefined) return ` Did you mean "${name}"?`;
  if (plural === undefined || names.length === 0) return "";
  const more = names.length > MOST_LISTED ? ` and ${names.length - MOST_LISTED} more` : "";
  return ` The ${plural} are ${names.slice(0, MOST_LISTED).join(", ")}${more}.`;
}
