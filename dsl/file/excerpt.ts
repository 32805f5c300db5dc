/**
 * Shows a line of a file with a caret.
 * @module
 */
import { hide } from "../../runtime/diagnostics/redact.ts";
import type { Span } from "../../runtime/diagnostics/secrets.ts";

/** How much of a long line is searched for secrets, and shown, on each side of the caret. */
const REACH = { searched: 2000, shown: 72 };
const WIDE = /[\p{sc=Han}\p{sc=Hangul}\u3000-\u30ff\uff01-\uff60\p{Emoji_Presentation}]/gu;

function columns(text: string): number {
  return [...text.replace(/\p{M}/gu, "").replace(WIDE, "  ")].length;
}

/** Two lines: `text` after its number and without its secrets, and a caret under `index`. */
export function excerpt(
  number: number,
  text: string,
  index: number,
  secretsIn: (line: string) => readonly Span[],
): string {
  const start = Math.max(0, index - REACH.searched);
  const near = text.slice(start, index + REACH.searched);
  const secrets = secretsIn(near);
  const whole = hide(near, secrets).replaceAll("\t", " ").replace(/[\p{Cc}\p{Cf}]/gu, "\ufffd");

  const lead = hide(
    near.slice(0, index - start),
    secrets.filter((span) => span.start < index - start),
  );
  const caret = Math.min(lead.length, whole.length);
  const [from, to] = [Math.max(0, caret - REACH.shown), caret + REACH.shown];
  const before = (from > 0 ? "…" : "") + whole.slice(from, caret);
  const after = whole.slice(caret, to) + (to < whole.length ? "…" : "");
  const gutter = `  ${number}`;
  return `${gutter} | ${(before + after).toWellFormed()}`.trimEnd() +
    `\n${" ".repeat(gutter.length)} | ${" ".repeat(columns(before))}^`;
}
