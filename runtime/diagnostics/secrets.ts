/**
 * Finds passwords, stream keys and tokens by where they stand. Pure, so the compiler may use it.
 * The plugin's `secrets.c` is held to the same list of cases.
 * @module
 */
import { passwordSpans } from "./login.ts";

/** An element's properties, or a call's options. A URI that makes an element goes under `uri`. */
export interface Settings {
  readonly factory?: string;
  readonly properties: Readonly<Record<string, string | number | boolean | null>>;
}

/** A part of a text, from `start` up to `end`. */
export interface Span {
  readonly start: number;
  readonly end: number;
}

/** A secret's place in a text, and what it reads without the text's quoting. */
export interface Secret extends Span {
  readonly value: string;
}

/** It takes in misspellings, since an error shows the line that has one. */
const SECRET_NAME = new RegExp(
  "pas+(?:w[a-z]*|phrase)$|(?:^|[-_:])(?:pwd?|pem)$|secret|token$|streamid$|authorization$|" +
    "(?<!color|random-)key$|cookies?$|(?<!system-)headers$",
);
/** A URL's parameters and a request's headers have these too. */
const SECRET_PARAMETER = /pass$|token|auth|sig|credential|session/i;
const ADDRESS_NAME = /^(?:uri|rtmp|srt)$/;
/** From this length, a value among secret ones is taken for a secret whatever its name. */
const TOKEN_LENGTH = 8;
const DEEPEST_QUOTING = 8;

const SCHEME = String.raw`\b(?!file:)[A-Za-z][\w+.-]{0,31}://`;
const WHOLE_URL = new RegExp(`^${SCHEME}`, "i");
/**
 * People paste passwords unescaped, so one runs to the first "@" that a host could follow. A long
 * user name with no password is a token.
 */
const PASSWORD = String
  .raw`(?:[^:/]*:(?!//|\d+(?:[/?]|$))|(?=[\w-]{16,}@))(.*?)@(?=[\w.:[\]-]+(?:[/?]|$))`;
const URL_PARTS = new RegExp(
  String.raw`^(?:[\w+.-]+://)?(?:${PASSWORD})?[^/?]*([^?]*)\??(.*)`,
  "ds",
);
/** What a secret can follow: a property's name, a scheme, or the word before a token. */
const LEAD = String.raw`(?<![\w-])(?<name>[\w-]+)\s*=\s*(?:\(\w+\))?|(?<url>${SCHEME})|` +
  String.raw`\b(?:Bearer|Basic)\\* (?<token>(?![a-z]+\b(?![.~+/=-]\w))[\w.~+/=-]{8,})`;
const VALUE = /"(?<double>(?:\\.|[^"\\])*)"?|'(?<single>(?:\\.|[^'\\])*)'?|(?:\\.|\S)*/dsy;
const BARE_URL = /[^/]*\/\/(?:[^/!=\n]*@)?(?:(?:\\.|\S)*[^\s,:.)\]}"'])?/sy;
/** A cookie, or a header in a structure, whose value may start with a word such as "Bearer". */
const FIELD =
  /(?<![\w-])([\w-]+)[=:]\s*(?:\(\w+\))?[\\"]*(?:[A-Z][a-z]+\\* )?((?:\\+[=+/]|[^\s,;"<>\\])+)/dg;
/** The start of a value that must be read as a whole: it is quoted, escaped, or has a login. */
const IS_WHOLE = /["']|[^\s=\\]*\\|[^\s:/=]+:[^\s=]+@/y;

function matchAt(pattern: RegExp, text: string, at: number): RegExpExecArray | null {
  pattern.lastIndex = at;
  return pattern.exec(text);
}

function part(text: string, start: number, end: number): Secret {
  return { start, end, value: text.slice(start, end) };
}

/** Whether the value of a property, an option or a header is secret as a whole. */
export function isSecretName(name: string, factory = "rtmp"): boolean {
  if (name === "stream") return factory.startsWith("rtmp");
  return SECRET_NAME.test(name.replace(/(?<=[a-z])[A-Z]/g, "-$&").toLowerCase());
}

function isSecretParameter(name: string): boolean {
  return SECRET_PARAMETER.test(name) || isSecretName(name, "");
}

/** The key ends the path, or else the query, as in /live2?backup=1/key. */
function streamKey(path: Secret, query: Secret): Secret {
  const isInPath = /[^/]\/+[^/]/.test(path.value) || !query.value.includes("/");
  const { start, value } = isInPath ? path : query;
  const last = value.split("/").findLast(Boolean) ?? "";
  const at = start + value.lastIndexOf(last);
  return { start: at, end: at + last.length, value: last };
}

/** A value runs to the next "&". Any long one may be a part of an RTMP key. */
function inParameters({ start, value: text }: Secret, isRtmp: boolean): Secret[] {
  return [...text.matchAll(/[^&]+/g)].flatMap(({ index, 0: pair }) => {
    for (const { index: at, 0: lead, 1: name } of pair.matchAll(/(?<![^/?;])([^/?;=]+)=/g)) {
      const value = pair.slice(at + lead.length);
      if (!isSecretParameter(name) && !(isRtmp && value.length >= TOKEN_LENGTH)) continue;
      const end = start + index + pair.length;
      return { start: end - value.length, end, value };
    }
    return [];
  });
}

/** The URL may lack its scheme. */
function inUrl(url: string, isRtmp: boolean): Secret[] {
  // librtmp's options follow the address after a space, and some of them are logins.
  const options = isRtmp ? url.search(/ \w+=/) : -1;
  const { indices } = URL_PARTS.exec(options < 0 ? url : url.slice(0, options))!;
  const [login, path, query] = [1, 2, 3].map((group) => part(url, ...indices![group] ?? [0, 0]));
  // Some cameras take their login in the path: /user=admin&password=x&channel=1.
  const parameters = [path, query].flatMap((each) => inParameters(each, isRtmp));
  if (!isRtmp) {
    return [
      login,
      ...passwordSpans(url).map((span) => part(url, ...span)),
      ...parameters,
    ];
  }
  const rest = part(url, options < 0 ? url.length : options, url.length);
  return [login, ...parameters, streamKey(path, query), rest];
}

/** A server quotes one cookie or one header's token, and an error one line, without the rest. */
function piecesOf(name: string, value: string): Secret[] {
  if (!/cookie|headers|authorization/i.test(name)) {
    return [...value.matchAll(/\S.*/g)].map(({ index, 0: line }) =>
      part(value, index, index + line.length)
    );
  }
  const isSingle = /authorization/i.test(name);
  return [...value.matchAll(isSingle ? /() (\S+)$/dg : FIELD)]
    .filter(([, name, piece]) => isSecretParameter(name) || piece.length >= TOKEN_LENGTH)
    .map(({ indices }) => part(value, ...indices![2]!))
    .map((piece) => ({ ...piece, value: piece.value.replaceAll("\\", "") }));
}

/** Searches `text` from `start` to `end` with one layer of backslashes taken off. */
function unescaped(
  text: string,
  { start, end }: Span,
  find: (plain: string) => Secret[],
): Secret[] {
  const places: number[] = [];
  let plain = "";
  for (let at = start; at < end; at++) {
    places.push(at);
    const octal = text[at] === "\\" && matchAt(/(?:\\[0-3][0-7]{2})+/y, text, at)?.[0];
    if (octal) {
      const bytes = octal.slice(1).split("\\").map((digits) => parseInt(digits, 8));
      plain += new TextDecoder().decode(Uint8Array.from(bytes));
      while (places.length < plain.length) places.push(at);
      at += octal.length - 1;
    } else plain += text[text[at] === "\\" && at + 1 < end ? ++at : at];
  }
  places.push(end);
  return find(plain).map(({ start, end, value }) => (
    { start: places[start], end: places[end], value }
  ));
}

/** The value that starts at `at`, without its quotes. */
function valueAt(text: string, at: number): Span {
  const { indices } = matchAt(VALUE, text, at)!;
  const [start, end] = indices!.groups!.double ?? indices!.groups!.single ?? indices![0]!;
  return { start, end };
}

function inText(text: string, depth: number): Secret[] {
  const found: Secret[][] = [];
  const lead = new RegExp(LEAD, "g");
  for (let match; (match = lead.exec(text));) {
    const { name = "", url, token } = match.groups!;
    const [before, after] = [match.index, lead.lastIndex];
    if (token) {
      found.push([part(text, after - token.length, after)]);
      continue;
    }
    if (!url && !isSecretName(name) && !matchAt(IS_WHOLE, text, after)) continue;
    // A quote before the URL, or before the name as in a shell, ends where the value does.
    const opened = /["']/.test(text[before - 1] ?? "") && (url || !/["']/.test(text[after]));
    const bareEnd = () => before + matchAt(BARE_URL, text, before)![0].length;
    const span = opened
      ? { start: url ? before : after, end: valueAt(text, before - 1).end }
      : url
      ? { start: before, end: bareEnd() }
      : valueAt(text, after);
    found.push(unescaped(text, span, (plain) => inSetting(name, plain, undefined, depth + 1)));
    lead.lastIndex = Math.max(after, span.end);
  }
  return found.flat();
}

function inSetting(name: string, value: string, factory?: string, depth = 0): Secret[] {
  const whole = part(value, 0, value.length);
  if (depth > DEEPEST_QUOTING) return [whole];
  // GStreamer takes off a second pair of quotes.
  const inner = depth > 0 && /^".*"$/s.test(value) &&
    unescaped(value, valueAt(value, 0), (plain) => inSetting(name, plain, factory, depth + 1));
  if (isSecretName(name, factory)) return [whole, ...inner || piecesOf(name, value)];
  if (inner) return inner;
  if (WHOLE_URL.test(value)) return inUrl(value, /^rtmp/i.test(value));
  if (name === "rtmp" && !value.includes("/")) return [whole];
  const isAddress = ADDRESS_NAME.test(name) || /^[^\s:/=]+:\S+@/.test(value);
  return isAddress && !/^file:/i.test(value) ? inUrl(value, name === "rtmp") : inText(value, depth);
}

const isFilled = ({ value }: Secret) => value !== "";

/** The secrets in the value of one property or option. They may overlap. */
export function secretsInSetting(name: string, value: string, factory?: string): Secret[] {
  return inSetting(name, value, factory).filter(isFilled);
}

/** The secrets in the URLs and the `name=value` pairs of any text, such as a launch description. */
export function secretsInText(text: string): Secret[] {
  return inText(text, 0).filter(isFilled);
}

/** What must not be shown of these settings. */
export function secretsOf({ factory, properties }: Settings): string[] {
  const secrets = Object.entries(properties).flatMap(([name, value]) =>
    value === null ? [] : secretsInSetting(name, String(value), factory)
  );
  return [...new Set(secrets.map(({ value }) => value))];
}

/** Whether a wrong value is better not repeated. A mangled address hides where its secret is. */
export function mayHoldSecret(name: string, value: string): boolean {
  return /:\/|@/.test(value) || secretsInSetting(name, value).length > 0;
}
