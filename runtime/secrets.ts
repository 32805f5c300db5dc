/**
 * Keeps passwords and stream keys out of everything that is shown.
 * @module
 */
import type { Plan } from "./plan.ts";

const SECRET_NAME =
  /pass(word|wd|phrase)?$|^pwd?$|[-_]pw$|secret|token|^(stream-?|api[-_]?)?key$|streamid|^auth|sig/i;
const URL_IN_TEXT = /\b([a-z][a-z\d+.-]*):\/\/(.*)/gi;

/** Hides the secrets in a text. */
export type Redact = (text: string) => string;

function secretsOfUrl(scheme: string, rest: string): string[] {
  // A password may hold any character, a space too, so it runs to the last "@" before the path.
  const password = /^[^:/@]*:(?!\d+(?:[/?]|$))(.+)@/.exec(rest.replace(/(@[^/@]*)[/?].*/, "$1"))
    ?.[1];
  const [, path = "", query = ""] = /^[^/?]*([^?\s]*)(?:\?(\S*))?/.exec(rest.replace(/^.*?@/, ""))!;
  const isRtmp = /^rtmp/i.test(scheme);
  const values = query.split("&").map((pair) => pair.split(/=(.*)/))
    .filter(([key]) => isRtmp || SECRET_NAME.test(key)).map(([, value]) => value);
  return [password, ...values, isRtmp ? /\/([^/]+)\/?$/.exec(path)?.[1] : undefined]
    .filter((secret): secret is string => Boolean(secret));
}

function spellings(secret: string): string[] {
  // A URL inside a nested launch description is escaped, and may end in that one's quote.
  const plain = secret.replace(/\\*"$/, "").replace(/\\(.)/g, "$1");
  try {
    return [secret, plain, decodeURIComponent(plain), encodeURIComponent(plain)];
  } catch {
    return [secret, plain];
  }
}

/** Makes the function that hides every secret in a plan's URLs and properties. */
export function redactorFor({ elements }: Pick<Plan, "elements">): Redact {
  const secrets = elements.flatMap(({ make, properties }) =>
    Object.entries({ ...properties, ...make }).flatMap(([name, value]) => {
      if (value === null || name === "pass") return [];
      if (/pass(word|phrase)$|-pw$|secret|token$|^streamid$/.test(name)) return [String(value)];
      const inner = String(value).matchAll(/(?:password|passphrase|-pw)=("(?:\\.|[^"])*"|\S+)/g);
      return [
        ...[...String(value).matchAll(URL_IN_TEXT)].flatMap(([, scheme, rest]) =>
          secretsOfUrl(scheme, rest)
        ),
        ...[...inner].map(([, secret]) => secret.replace(/^"/, "")),
      ];
    })
  ).flatMap(spellings).filter(Boolean).sort((a, b) => b.length - a.length);
  if (secrets.length === 0) return (text) => text;
  // A short secret is hidden only where it stands alone, or it would eat parts of ordinary words.
  const patterns = secrets.map((secret) =>
    secret.length < 6 ? `(?<![^\\W_])${RegExp.escape(secret)}(?![^\\W_])` : RegExp.escape(secret)
  );
  const pattern = new RegExp(patterns.join("|"), "g");
  return (text) => text.replace(pattern, "***");
}

/** Applies `redact` to every string in plain data. */
export function redactAll<T>(value: T, redact: Redact): T {
  if (typeof value === "string") return redact(value) as T;
  if (Array.isArray(value)) return value.map((inner) => redactAll(inner, redact)) as T;
  if (typeof value !== "object" || value === null || ArrayBuffer.isView(value)) return value;
  const kept = ["type", "kind", "origin", "name", "source"];
  return Object.fromEntries(
    Object.entries(value).map((
      [key, inner],
    ) => [key, kept.includes(key) ? inner : redactAll(inner, redact)]),
  ) as T;
}
