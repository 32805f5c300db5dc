/**
 * Splits a launch string into the tokens that GStreamer's lexer finds. That lexer takes the longest
 * match, which is why `a=b!c` is one assignment and `mux. (` opens a bin.
 * @module
 */
import { excerpt, LaunchSyntaxError } from "./error.ts";
import { PRESET, type Scalar } from "./syntax.ts";
import { readValue, unescapeWord } from "./unescape.ts";

/** What a token says. */
type Meaning =
  | { readonly kind: "word" | "pad" | "open"; readonly name: string }
  | { readonly kind: "ref"; readonly name: string; readonly pad?: string }
  | { readonly kind: "setting"; readonly name: string; readonly value: Scalar }
  | { readonly kind: "link"; readonly all: boolean; readonly caps?: string }
  | { readonly kind: "uri"; readonly uri: string }
  | { readonly kind: "comma" | "close" | "end" };

/** A token and its place in the text. */
export type Token = Meaning & { readonly start: number; readonly end: number };

const SPACES = /[ \t-\r]*/y;
const IDENTIFIER = /\w[\w%:-]*/y;
const SCHEME = /[A-Za-z][A-Za-z\d+,.-]*/y;
const MEDIA_TYPE = /[A-Za-z\d-]+\/[A-Za-z\d-]/y;

const CURES: readonly (readonly [RegExp, string])[] = [
  [/[“”‘’„]/, "Replace typographic quotes with plain ones"],
  [/["']/, "Only a property's value may be quoted. Remove the quotes, which were for a shell"],
  [/\\/, "Remove the backslash, which was for a shell"],
  [/\|/, 'Link elements with "!"'],
  [/[-–—]/, "Leave out gst-launch's options"],
  [/\//, 'Write a file as "filesrc location=PATH" or as a "file://" URI'],
  [/\s/, "Replace this special space with a plain one"],
];

/** Reads tokens on demand, so that the first fault ends the work. */
export class Lexer {
  readonly #text: string;
  #at = 0;
  /** No URI starts before this index. Saves scanning `t.a,b,c,…` again for each name. */
  #noUriBefore = 0;

  constructor(text: string) {
    this.#text = text;
  }

  /** The next token; `end` for ever after the last. */
  next(): Token {
    const start = this.#skip(SPACES, this.#at);
    const [meaning, end] = this.#read(start);
    this.#at = end;
    return { ...meaning, start, end };
  }

  #skip(pattern: RegExp, from: number): number {
    pattern.lastIndex = from;
    return pattern.test(this.#text) ? pattern.lastIndex : from;
  }

  #read(start: number): [Meaning, number] {
    const text = this.#text;
    if (start >= text.length) return [{ kind: "end" }, start];
    const char = text[start];
    if (char === "!" || char === ":") return this.#link(start);
    if (char === "(") return [{ kind: "open", name: "bin" }, start + 1];
    if (char === ")") return [{ kind: "close" }, start + 1];
    if (char === ",") return [{ kind: "comma" }, start + 1];
    if (text.startsWith(PRESET, start)) {
      const preset = this.#setting(start, start + PRESET.length);
      if (preset) return preset;
    }
    const from = char === "." ? start + 1 : start;
    const end = this.#skip(IDENTIFIER, from);
    if (end === from) {
      throw new LaunchSyntaxError(
        start,
        `Unexpected ${excerpt(String.fromCodePoint(text.codePointAt(start)!))}`,
        CURES.find(([pattern]) => pattern.test(char))?.[1] ??
          "Remove it, or quote the value that it belongs to",
      );
    }
    if (char === ".") return [{ kind: "pad", name: text.slice(from, end) }, end];
    return this.#setting(start, end) ?? this.#uri(start) ?? this.#named(start, end);
  }

  #setting(start: number, nameEnd: number): [Meaning, number] | undefined {
    const equals = this.#skip(SPACES, nameEnd);
    if (this.#text[equals] !== "=") return undefined;
    const name = this.#text.slice(start, nameEnd);
    const from = this.#skip(SPACES, equals + 1);
    const end = this.#stringEnd(from);
    const raw = this.#text.slice(from, end);
    const value = name === PRESET ? unescapeWord(raw) : readValue(raw, from);
    if (raw === "" || (name === PRESET && value === "")) {
      throw new LaunchSyntaxError(start, `${excerpt(name)} has no value`, 'Write one after "="');
    }
    return [{ kind: "setting", name, value }, end];
  }

  #uri(start: number): [Meaning, number] | undefined {
    if (start < this.#noUriBefore) return undefined;
    const schemeEnd = this.#skip(SCHEME, start);
    if (schemeEnd === start || !this.#text.startsWith("://", schemeEnd)) {
      this.#noUriBefore = schemeEnd;
      return undefined;
    }
    const end = this.#stringEnd(schemeEnd + 3);
    const uri = unescapeWord(this.#text.slice(start, end));
    if (this.#text.slice(start, schemeEnd).includes(",")) {
      const shown = excerpt(`${this.#text.slice(start, schemeEnd)}://…`);
      throw new LaunchSyntaxError(start, `${shown} is not a URI`, "Remove the comma");
    }
    return [{ kind: "uri", uri }, end];
  }

  /** `name`, `name.`, `name.pad` or `name.(` */
  #named(start: number, end: number): [Meaning, number] {
    const text = this.#text;
    const name = text.slice(start, end);
    if (text[end] === "/") {
      throw new LaunchSyntaxError(
        start,
        `${excerpt(text.slice(start, this.#stringEnd(start)))} is not inside a link`,
        'Caps stand between two "!" with an element on each side, and do not end in ";"',
      );
    }
    const dot = this.#skip(SPACES, end);
    if (text[dot] === ".") {
      const bracket = this.#skip(SPACES, dot + 1);
      if (text[bracket] === "(") return [{ kind: "open", name }, bracket + 1];
    }
    if (text[end] !== ".") return [{ kind: "word", name }, end];
    const padEnd = this.#skip(IDENTIFIER, end + 1);
    return [{ kind: "ref", name, pad: text.slice(end + 1, padEnd) || undefined }, padEnd];
  }

  /** The longer of a run up to an unescaped space, and text in either kind of quotes. */
  #stringEnd(from: number): number {
    const text = this.#text;
    let run = from;
    while (run < text.length) {
      const escaped = run > from && text[run - 1] === "\\" && text[run] !== "\n";
      if (!escaped && /[ \t-\r]/.test(text[run])) break;
      run++;
    }
    const mark = text[from];
    if (mark !== '"' && mark !== "'") return run;
    let quoted = from;
    for (let at = text.indexOf(mark, from + 1); at >= 0; at = text.indexOf(mark, at + 1)) {
      quoted = at + 1;
      if (text[at - 1] !== "\\") break;
    }
    return Math.max(run, quoted);
  }

  /** `!` or `:`, with the caps and the second mark if they follow. */
  #link(start: number): [Meaning, number] {
    const text = this.#text;
    const from = this.#skip(SPACES, start + 1);
    const close = this.#capsEnd(from);
    if (close === undefined) return [{ kind: "link", all: text[start] === ":" }, start + 1];
    const all = text[start] === ":" || text[close] === ":";
    return [{ kind: "link", all, caps: tidyCaps(text.slice(from, close)) }, close + 1];
  }

  /** The last `!` or `:` that caps starting at `from` can reach. */
  #capsEnd(from: number): number | undefined {
    const text = this.#text;
    const startsCaps = (at: number) => this.#skip(MEDIA_TYPE, at) > at;
    if (!startsCaps(from)) return undefined;
    let close: number | undefined;
    for (let at = from; at < text.length; at++) {
      const char = text[at];
      if (char === "!" || char === ":") close = at;
      if (text[at - 1] === "\\") continue;
      if (char === "!") break;
      if (char === ";" && text[at - 1] !== "," && !startsCaps(this.#skip(SPACES, at + 1))) break;
    }
    return close;
  }
}

/** Outside quotes, caps may hold the `\ ` that gst-launch makes of a space in an argument. */
function tidyCaps(caps: string): string {
  let inQuotes = false;
  return caps.replace(/\\[^]|"/g, (match) => {
    if (match === '"') inQuotes = !inQuotes;
    return match === "\\ " && !inQuotes ? " " : match;
  }).trim();
}
