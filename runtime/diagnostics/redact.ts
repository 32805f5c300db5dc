/**
 * Hides known secrets in text. Pure, so the language may use it.
 *
 * A secret can be an ordinary word, such as the stream key `feed`. In text from GStreamer or a
 * server it is hidden all the same. In our own words it is hidden only where a value stands: a gap
 * in a known sentence would spoil the sentence, and give the secret away.
 * @module
 */
import { secretsInSetting, secretsInText, type Span } from "./secrets.ts";

/** Hides the secrets in a text. */
export type Redact = (text: string) => string;

/** Where a secret was found. `isOrdinary` says that it may be a word or a number by chance. */
export interface Occurrence extends Span {
  readonly isOrdinary: boolean;
}

/** What stands in place of a secret. */
export const HIDDEN = "***";

/** A message may cut a long value short. This much of a secret's start is then enough to know it. */
const TELLING_START = 12;
/** A regular expression has a limit to its size. */
const LONGEST_MATCHED = 1000;
/** No letter or digit comes before, except as the end of an escape. */
const WORD_START = String.raw`(?:(?<![^\W_])|(?<=%[\dA-Fa-f]{2}|\\[nrt]|\\[0-7]{3}))`;
const WORD_END = String.raw`(?![^\W_])`;
/** How our sentences quote a value, and a server's answer: `Cannot open URL: answer. Cure.` */
const QUOTED_VALUE = /(?<=\b(?:to|got) )(?:(["'`])(?:\\.|(?!\1)[^\\])*|\d+)/g;
const ANSWER = /(?<=:\/\/\S{1,2000}: )(?:.*(?=\. [A-Z])|.*)/g;

/** Whether a text could be a word, a small number, or a name such as `x264enc`. */
export function isOrdinary(text: string): boolean {
  return text.length < 6 ||
    (text.length < 16 && /^(?:[A-Z]|[a-z]+(?:-|\d{1,3}))?[a-z]+$/.test(text));
}

function decoded(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

/** Matches a character as it is, in a URL, or as GStreamer and JSON escape it. */
function anySpelling(character: string): string {
  if (/[a-z\d]/i.test(character)) return character;
  const bytes = [...new TextEncoder().encode(character)];
  const hex = (byte: number) =>
    byte.toString(16).padStart(2, "0").replace(/[a-f]/g, (d) => `[${d}${d.toUpperCase()}]`);
  const octal = (byte: number) => `\\\\+${byte.toString(8).padStart(3, "0")}`;
  const encoded = bytes.map((byte) => `%${hex(byte)}`).join("");
  return `(?:${encoded}|\\\\*${RegExp.escape(character)}|${bytes.map(octal).join("")})`;
}

function spelled(text: string): string {
  // Each layer of quoting doubles a backslash, so a run of them matches a run of any length.
  return text.replace(/(\\+)|[^]/gu, (each, run) => run ? `(?:\\\\|%5[cC])+` : anySpelling(each));
}

function patternFor(secret: string): RegExp {
  if (isOrdinary(secret)) return new RegExp(WORD_START + spelled(secret) + WORD_END, "g");
  const rest = Math.max(0, secret.length - LONGEST_MATCHED);
  const whole = `${spelled(secret.slice(0, LONGEST_MATCHED))}[^]{0,${rest}}`;
  const cut = `${spelled(secret.slice(0, TELLING_START))}[^\\s"']*(?=…|["']\\.\\.\\.)`;
  return new RegExp(secret.length > TELLING_START ? `${whole}|${cut}` : whole, "g");
}

function isSchemeOrHost(text: string, { start, end }: Span): boolean {
  const [before, after] = [text.slice(Math.max(0, start - 500), start), text.slice(end, end + 500)];
  return after.startsWith("://") ||
    (/:\/\/(?:[^\s/]*@)?[\w.-]*$/.test(before) && !/^[^\s/]*@/.test(after));
}

/** Makes the function that finds these secrets, however they are escaped. */
export function finder(secrets: readonly string[]): (text: string) => Occurrence[] {
  let patterns: { pattern: RegExp; isOrdinary: boolean }[] | undefined;
  return (text) => {
    patterns ??= [...new Set(secrets.flatMap((secret) => [secret, decoded(secret)]))]
      .filter((secret) => secret.trim() !== "")
      .map((secret) => ({ pattern: patternFor(secret), isOrdinary: isOrdinary(secret) }));
    return patterns.flatMap(({ pattern, isOrdinary }) =>
      [...text.matchAll(pattern)]
        .map(({ index, 0: found }) => ({ start: index, end: index + found.length, isOrdinary }))
        .filter((span) => !(isOrdinary && isSchemeOrHost(text, span)))
    );
  };
}

/** `text` with one mark in place of each run of spans. */
export function hide(text: string, spans: readonly Span[]): string {
  let [shown, done] = ["", -1];
  for (const { start, end } of spans.toSorted((a, b) => a.start - b.start)) {
    if (start > done) shown += text.slice(Math.max(0, done), start) + HIDDEN;
    done = Math.max(done, end);
  }
  return shown + text.slice(Math.max(0, done));
}

/** Whether two spans share a character. */
export function overlap(a: Span, b: Span): boolean {
  return a.start < b.end && b.start < a.end;
}

/** For text from GStreamer, a server or a stream, which may quote a secret anywhere. */
export function redactor(secrets: readonly string[]): Redact {
  const find = finder(secrets);
  return (text) => hide(text, find(text));
}

function valuesIn(sentence: string): Span[] {
  const quoted = [...sentence.matchAll(QUOTED_VALUE), ...sentence.matchAll(ANSWER)]
    .map(({ index, 0: value }) => ({ start: index, end: index + value.length }));
  return [...secretsInText(sentence), ...quoted];
}

/** For our own sentences, whose words and names are left alone. */
export function sentenceRedactor(secrets: readonly string[]): Redact {
  const find = finder(secrets);
  return (text) => {
    let values: Span[] | undefined;
    const isValue = (span: Span) => (values ??= valuesIn(text)).some((each) => overlap(each, span));
    return hide(text, find(text).filter((found) => !found.isOrdinary || isValue(found)));
  };
}

/** The value of a property or a header, without the secrets that it holds itself. */
export function redactSetting(name: string, value: string, factory?: string): string {
  return hide(value, secretsInSetting(name, value, factory));
}
