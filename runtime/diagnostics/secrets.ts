/**
 * Keeps passwords and stream keys out of everything that is shown.
 * @module
 */
import type { Plan } from "../plan.ts";

/** The names of properties, and of a URL's parameters, whose values are secret. */
const SECRET_PROPERTY = /pass(word|phrase)$|-pw$|secret|token$|^streamid$|^key$/;
const SECRET_PARAMETER =
  /pass(word|wd|phrase)?$|^pwd?$|[-_]pw$|secret|token|key$|streamid|^auth|sig|credential/i;

const SCHEME = String.raw`\b[a-z][a-z\d+.-]*://`;
const WHOLE_URL = new RegExp(`^${SCHEME}`, "i");
/** A URL in a nested launch description: up to its closing quote, or else to a bare space. */
const INNER_URL = new RegExp(
  String.raw`(?<=")${SCHEME}(?:\\.|[^"\\])*|${SCHEME}(?:\\.|[^\s\\])*`,
  "gi",
);
const INNER_PROPERTY = /([\w-]+)=(?:"((?:\\.|[^"\\])*)"|((?:\\.|[^\s\\])+))/g;
const AUTHORIZATION = /\b(?:Bearer|Basic)\\* ([\w.~+/=-]{8,})/g;

/** Hides the secrets in a text. */
export type Redact = (text: string) => string;

function secretsOfUrl(url: string): string[] {
  const rest = url.slice(url.indexOf("://") + 3);
  // People paste passwords unescaped, so one runs to the first "@" that a host could follow.
  const login = /^[^:/]*:(?!\d+(?:[/?]|$))(.*?)@(?=[\w.:[\]-]*(?:[/?]|$))/s.exec(rest);
  const [, path, query = ""] = /^[^/?]*([^?]*)(?:\?(.*))?/s.exec(rest.slice(login?.[0].length))!;
  const isRtmp = /^rtmp/i.test(url);
  // Some cameras take their login in the path: /user=admin&password=x&channel=1.
  const values = [...`${path}?${query}`.matchAll(/[/?&]([^/?&=]+)=([^&]*)/g)]
    .filter(([, name, value]) => SECRET_PARAMETER.test(name) || (isRtmp && value.length >= 8))
    .map(([, , value]) => value.replace(/\?$/, ""));
  if (!isRtmp) return [login?.[1] ?? "", ...values];
  // The key ends the path, or else the query, as in /live2?backup=1/key. librtmp's options follow it.
  const segments = path.split("/").filter(Boolean);
  const key = segments.length > 1 || !query.includes("/")
    ? segments.at(-1)
    : query.split("/").pop();
  return [login?.[1] ?? "", ...values, key ?? "", key?.split(" ")[0] ?? ""];
}

function secretsOfProperty(name: string, value: string): string[] {
  if (SECRET_PROPERTY.test(name)) return [value];
  if (WHOLE_URL.test(value)) return secretsOfUrl(value);
  const unescaped = (text: string) => text.replace(/\\(.)/g, "$1");
  return [
    ...[...value.matchAll(INNER_URL)].flatMap(([url]) => secretsOfUrl(unescaped(url))),
    ...[...value.matchAll(INNER_PROPERTY)].filter(([, name]) => SECRET_PROPERTY.test(name))
      .map(([, , quoted, bare]) => unescaped(quoted ?? bare)),
    ...[...value.matchAll(AUTHORIZATION)].map(([, token]) => token),
  ];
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

function patternFor(secret: string): string {
  // Each layer of quoting doubles a backslash, so a run of them matches a run of any length.
  const pattern = secret.replace(
    /(\\+)|[^]/gu,
    (text, run) => run ? `(?:\\\\|%5[cC])+` : anySpelling(text),
  );
  // A short secret is hidden only where it stands alone, or it would eat parts of ordinary words.
  return secret.length < 6 ? `(?<![^\\W_])${pattern}(?![^\\W_])` : pattern;
}

/** Makes the function that hides every secret in a plan's URLs and properties. */
export function redactorFor({ elements }: Pick<Plan, "elements">): Redact {
  const secrets = elements.flatMap(({ make, properties }) => {
    const found = Object.entries({ ...properties, ...make })
      .flatMap(([name, value]) => value === null ? [] : secretsOfProperty(name, String(value)));
    const isRtmp = "factory" in make && make.factory.startsWith("rtmp");
    return isRtmp && properties.stream ? [...found, String(properties.stream)] : found;
  }).flatMap((secret) => [secret, decoded(secret)]).filter(Boolean);
  if (secrets.length === 0) return (text) => text;
  const longestFirst = [...new Set(secrets)].sort((a, b) => b.length - a.length);
  const pattern = new RegExp(longestFirst.map(patternFor).join("|"), "g");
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
