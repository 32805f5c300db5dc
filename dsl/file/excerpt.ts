/**
 * Shows a line of a file with a caret, and without its secrets.
 * @module
 */
import type { Redact } from "../../runtime/diagnostics/secrets.ts";
import { redactorFor } from "../builders/pipeline.ts";

/** How much of a long line is searched for secrets, and shown, on each side of the caret. */
const REACH = { searched: 2000, shown: 72 };

/** Wider than the runtime's idea of a secret, as the key may be misspelt or a variable's name. */
const SECRET_KEY = String.raw`(?:pas+(?:w[a-z]*|phrase)|pwd?|secret|token|key|streamid)`;
const SECRET_ENTRY = new RegExp(
  String.raw`(${SECRET_KEY}["']?\s*[:=]\s*)(?!\s|"?\$\{\w+\}"?\s*(?:[,}]|$))` +
    String.raw`("(?:\\.|[^"\\])*"(?=\s*(?:[,}]|$))|(?<==)[^\s&"]+|.+?(?=, [\w-]+: |[ }\]]*$))`,
  "gi",
);
const URL_KEY = /^(rtmp|srt|uri)$/;
const WIDE = /[\p{sc=Han}\p{sc=Hangul}\u3000-\u30ff\uff01-\uff60\p{Emoji_Presentation}]/gu;

/** Hides the secrets among these keys and values. */
export function redactorOf(settings: readonly (readonly [string, string])[]): Redact {
  return redactorFor({
    elements: settings.map(([key, value]) => ({
      make: { factory: "" },
      // An address that lacks its scheme is a mistake, and so is about to be shown.
      properties: {
        [key]: URL_KEY.test(key) && !value.includes("://") ? `${key}://${value}` : value,
      },
    })),
  });
}

function columns(text: string): number {
  return [...text.replace(/\p{M}/gu, "").replace(WIDE, "  ")].length;
}

/** Two lines: `text` after its number, and a caret under its character `index`. */
export function excerpt(number: number, text: string, index: number, redact: Redact): string {
  const start = Math.max(0, index - REACH.searched);
  const near = text.slice(start, index + REACH.searched);
  // A file that does not parse has no settings, so the line's own URLs are searched too.
  const urls = near.match(/[a-z]+:\/\/(?:[^/]*@)?[^\s"']*/gi) ?? [];
  const redactUrls = redactorOf(
    urls.map((url) => ["uri", url.replace(/(?<=[/:=])\$\{\w+\}/g, "\0")]),
  );
  const clean = (part: string) =>
    redactUrls(redact(part)).replace(SECRET_ENTRY, "$1***")
      .replaceAll("\t", " ").replace(/[\p{Cc}\p{Cf}]/gu, "\ufffd");

  const whole = clean(near);
  const caret = Math.min(clean(near.slice(0, index - start)).length, whole.length);
  const [from, to] = [Math.max(0, caret - REACH.shown), caret + REACH.shown];
  const before = (from > 0 ? "…" : "") + whole.slice(from, caret);
  const after = whole.slice(caret, to) + (to < whole.length ? "…" : "");
  const gutter = `  ${number}`;
  return `${gutter} | ${(before + after).toWellFormed()}`.trimEnd() +
    `\n${" ".repeat(gutter.length)} | ${" ".repeat(columns(before))}^`;
}
