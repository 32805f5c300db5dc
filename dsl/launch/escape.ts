/**
 * The one escaper. GStreamer reads a property's value in two passes: the launch parser strips a pair
 * of quotes and one level of backslashes, then the string deserializer reads `NULL` as no string and
 * unwraps text that is still in quotes.
 * @module
 */
import type { Scalar } from "./syntax.ts";

const BARE_VALUE = /^[\p{L}\p{M}\p{N}_+.,:/%@=-]+$/u;
/** A control character that is no white space between lines. The line may be shown on a terminal. */
const TERMINAL_CONTROL = /(?!\r?\n|\t)\p{Cc}/u;
const PLAIN_IN_STRING = /[\w+./:-]/;
const BARE_CAPS_STRING = /^[A-Za-z][\w./-]*$/;
/** Words that an untyped caps field takes for a boolean, a number or no string. */
const CAPS_KEYWORD =
  /^(?:true|false|yes|no|t|f|null|min|max|nan|inf|infinity|(?:little|big)_endian|byte_order)$/i;

/** Throws unless `text` survives as a C string in UTF-8. `what` names it in the message. */
export function assertSayable(text: string, what: string): void {
  const fault = text.includes("\0")
    ? "a NUL character"
    : text.isWellFormed()
    ? undefined
    : "half of a surrogate pair";
  if (fault === undefined) return;
  throw new TypeError(
    `Cannot pass ${what} to GStreamer: ${JSON.stringify(text)} holds ${fault}. Remove it.`,
  );
}

/** The form that GStreamer's string deserializer unwraps: quotes, backslashes and octal bytes. */
function wrap(text: string): string {
  let wrapped = "";
  for (const byte of new TextEncoder().encode(text)) {
    const char = String.fromCharCode(byte);
    if (byte < 0x20 || byte >= 0x7f) wrapped += "\\" + byte.toString(8).padStart(3, "0");
    else wrapped += PLAIN_IN_STRING.test(char) ? char : "\\" + char;
  }
  return `"${wrapped}"`;
}

function quote(text: string): string {
  return `"${text.replace(/["\\]/g, "\\$&")}"`;
}

/** What follows `name=`: bare, quoted once, or quoted twice where once would be misread. */
export function quoteValue(value: Scalar, what: string): string {
  if (value === null) return "NULL";
  if (typeof value === "boolean" || Number.isFinite(value)) return String(value);
  if (typeof value !== "string") {
    throw new TypeError(
      `Cannot pass ${what} to GStreamer: ${String(value)} is not a string, a finite number, ` +
        `a boolean or null.`,
    );
  }
  assertSayable(value, what);
  // After a final backslash the lexer would take the closing quote for an escaped one.
  const isMisread = value === "NULL" || value.startsWith('"') || value.endsWith("\\");
  if (isMisread || TERMINAL_CONTROL.test(value)) return quote(wrap(value));
  return BARE_VALUE.test(value) ? value : quote(value);
}

/**
 * What follows `field=` in caps text so that the field is exactly the string `text`. The result
 * carries its own `(string)` where it needs one, and may also stand in a list.
 *
 * @example
 * ```ts
 * quoteCapsString("I420"); // I420
 * quoteCapsString("4"); // (string)4
 * quoteCapsString("a b"); // (string)"a\ b"
 * ```
 */
export function quoteCapsString(text: string): string {
  assertSayable(text, "a caps field");
  if (BARE_CAPS_STRING.test(text) && !CAPS_KEYWORD.test(text) && !/^m(?:in|ax)\//i.test(text)) {
    return text;
  }
  return `(string)${/^[\w+./:-]+$/.test(text) && text !== "NULL" ? text : wrap(text)}`;
}

/** A URI or a preset's name, from which the launch parser strips backslashes but not quotes. */
export function escapeWord(text: string): string {
  return text.replace(/[ \t\v\f\r"'\\]/g, "\\$&");
}
