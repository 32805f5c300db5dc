/**
 * Reads values the way GStreamer does: the inverse of the escaper.
 * @module
 */
import { excerpt, LaunchSyntaxError } from "./error.ts";
import type { Scalar } from "./syntax.ts";

/** Drops one level of backslashes, except between double quotes, which themselves stay. */
export function unescapeWord(raw: string): string {
  let text = "";
  let inQuotes = false;
  for (let at = 0; at < raw.length; at++) {
    if (raw[at] === "\\" && !inQuotes) at++;
    else if (raw[at] === '"' && !(inQuotes && raw[at - 1] === "\\")) inQuotes = !inQuotes;
    text += raw[at] ?? "";
  }
  return text;
}

/** What the element ends up with, from the text after `name=`, which was found at `offset`. */
export function readValue(raw: string, offset: number): Scalar {
  const quoted = isQuoted(raw);
  const text = unescapeWord(quoted ? raw.slice(1, -1) : raw);
  if (text === "NULL") return null;
  if (isQuoted(text)) return unwrap(text, offset);
  if (quoted) return text;
  if (text === "true" || text === "false") return text === "true";
  const number = Number(text);
  return Number.isFinite(number) && String(number) === text ? number : text;
}

function isQuoted(text: string): boolean {
  return text.startsWith('"') && text.endsWith('"');
}

function unwrap(wrapped: string, offset: number): string {
  const fault = () =>
    new LaunchSyntaxError(
      offset,
      `The value ${excerpt(wrapped)} is quoted twice, in a form that GStreamer cannot read`,
      "Quote it once, or put a backslash before each space and punctuation mark inside",
    );
  // Latin-1 text of the UTF-8 bytes, since an octal escape stands for one byte.
  const source = Array.from(new TextEncoder().encode(wrapped), (byte) => String.fromCharCode(byte))
    .join("");
  const piece = /([\w+./:-])|\\([0-3][0-7]{2})|\\([^0-3])/y;
  const bytes: number[] = [];
  let at = 1;
  for (; source[at] !== '"'; at = piece.lastIndex) {
    piece.lastIndex = at;
    const match = piece.exec(source);
    if (match === null) throw fault();
    bytes.push(match[2] ? parseInt(match[2], 8) : (match[1] ?? match[3]).charCodeAt(0));
  }
  if (at !== source.length - 1 || bytes.includes(0)) throw fault();
  try {
    return new TextDecoder("utf-8", { fatal: true, ignoreBOM: true }).decode(new Uint8Array(bytes));
  } catch {
    throw fault();
  }
}
