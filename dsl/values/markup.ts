/**
 * Plain text as Pango markup, which is what `textoverlay` reads.
 * @module
 */

/** The markup that shows as `text`. */
export function escapeMarkup(text: string): string {
  return text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");
}

/** Undoes {@link escapeMarkup}. */
export function unescapeMarkup(markup: string): string {
  return markup.replaceAll("&gt;", ">").replaceAll("&lt;", "<").replaceAll("&amp;", "&");
}
