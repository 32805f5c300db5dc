import {
  finder,
  type Occurrence,
  type Redact,
  sentenceRedactor,
} from "../../runtime/diagnostics/redact.ts";
import { secretsInSetting, secretsInText, type Span } from "../../runtime/diagnostics/secrets.ts";

/** A key of YAML or JSON, and its value as far as one line that may not parse can tell. */
const ENTRY = new RegExp(
  String.raw`(?<![\w-])([\w-]+)["']?\s*:(?!//)\s*(?!\s)` +
    String.raw`(?=("(?:\\.|[^"\\])*"(?=\s*(?:[,}]|$))|.+?(?=[ }\]]*(?:, [{ ]*[\w-]+: |$))))`,
  "dg",
);
const VARIABLE = /^["']?\$\{[\w-]+\}?["']?$/;

/** A file that does not parse has no settings, so its lines are searched by their own shape. */
function secretsByShape(line: string): Span[] {
  const entries = [...line.matchAll(ENTRY)].flatMap(({ 1: key, 2: value, indices }) => {
    // What opens a table is no value. The entries in it are judged by their own keys.
    if (/^\{/.test(value) && /^(?:uri|rtmp|srt)$/.test(key)) return [];
    const quote = Number(/^(["']).*\1$/.test(value));
    const at = indices![2]![0] + quote;
    return secretsInSetting(key, value.slice(quote, value.length - quote))
      .map(({ start, end }) => ({ start: at + start, end: at + end }));
  });
  return [...entries, ...secretsInText(line)]
    .filter(({ start, end }) => !VARIABLE.test(line.slice(start, end)));
}

function withQuotes(line: string, { start, end }: Span): Span {
  const isQuoted = /["']/.test(line[end] ?? "") && line[start - 1] === line[end];
  return isQuoted ? { start: start - 1, end: end + 1 } : { start, end };
}

/** What the errors about one pipeline file must not show. */
export class FileSecrets {
  /** Hides them in one of our sentences. */
  readonly redact: Redact;
  readonly #find: (text: string) => Occurrence[];
  /** Each value that holds no secret, with the keys that it stands under. */
  readonly #open = new Map<string, Set<string>>();

  /** `settings` are the file's keys and values, with the variables filled in. */
  constructor(settings: readonly (readonly [key: string, value: string])[]) {
    const secrets = settings.flatMap(([key, value]) => {
      const found = secretsInSetting(key, value);
      if (found.length === 0) this.#open.set(value, (this.#open.get(value) ?? new Set()).add(key));
      return found.map((secret) => secret.value);
    });
    this.redact = sentenceRedactor(secrets);
    this.#find = finder(secrets);
  }

  /** Whether a word is a key, or a value such as `from: test` that only reads like a secret. */
  #isOpen(line: string, { start, end }: Span): boolean {
    if (/^[\w-]*(?:["']\s*:|\s*:(?:\s|$)|=)/.test(line.slice(end))) return true;
    const [, key, lead, rest] = /(?:([\w-]+)["']?\s*:|^\s*-|[[,])\s*["']?([\w./-]*)\0([\w./-]*)/
      .exec(`${line.slice(Math.max(0, start - 200), start)}\0${line.slice(end)}`) ?? [];
    const keys = lead === undefined
      ? undefined
      : this.#open.get(lead + line.slice(start, end) + rest);
    return keys !== undefined && (key === undefined || keys.has(key));
  }

  /** Where they are in a line of the file. */
  inLine(line: string): Span[] {
    const known = this.#find(line).filter((span) => !span.isOrdinary || !this.#isOpen(line, span));
    return [...known, ...secretsByShape(line)].map((span) => withQuotes(line, span));
  }
}
