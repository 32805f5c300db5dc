/**
 * The login in a URL. People paste a camera's password as it is, with the very characters that
 * part a URL. Pure, so the compiler may use it.
 * @module
 */

/** A URL as `scheme://user:password@rest`, with its parts as they are written. */
export interface Login {
  /** With its `://`. */
  readonly scheme: string;
  readonly user?: string;
  readonly password?: string;
  readonly rest: string;
}

const SCHEME = /^[a-z][\w+.-]*:\/\//i;
const HOST = /^(\[[\da-f:.%\w]+\]|[\p{L}\d._-]+)(:\d*)?(?=[/?#]|$)/iu;
/** No password is taken to reach across these. */
const PAST_THE_HOST = /:\/\/|[?&][\w-]+=/;
const NOT_AUTHORIZED = 15;

/** How sure it is that `rest` starts with a host: from 2 for an address, down to -1 for a word. */
function sureness(rest: string): number {
  const [whole, host] = HOST.exec(rest)!;
  if (/^(\[|localhost$|\d+(\.\d+){3}$)/i.test(host)) return 2;
  // A path may end in a name such as logo@2x.png.
  const isLast = rest === host || rest[whole.length] === "?";
  return Number(host.includes(".")) - Number(isLast);
}

/** Each place after the scheme at which the host could start. */
function hostStarts(body: string): number[] {
  const starts = [0, ...[...body.matchAll(/@/g)].map(({ index }) => index + 1)];
  const hasColon = /^[^/?#]*:/.test(body);
  const [first, ...later] = starts.filter((at) =>
    HOST.test(body.slice(at)) && (hasColon || !/[/?#]/.test(body.slice(0, at)))
  );
  return first === undefined
    ? []
    : [first, ...later.filter((at) => !PAST_THE_HOST.test(body.slice(first, at)))];
}

/**
 * Parts a URL. It is read by the standard, unless a later `@` is followed by a likelier host. Paths
 * of RTSP have no `@`, so there the later one need only be as likely.
 */
export function loginOf(url: string): Login {
  const [scheme] = SCHEME.exec(url) ?? [""];
  const body = url.slice(scheme.length);
  const edge = /^rtsp/i.test(scheme) ? 0 : 1;
  const [first = 0, ...later] = /^(file|srt|udp):/i.test(scheme) ? [] : hostStarts(body);
  const start = later.reduce((best, at) => {
    const sure = sureness(body.slice(best));
    return sure < 2 && sureness(body.slice(at)) >= sure + edge ? at : best;
  }, first);
  if (start === 0) return { scheme, rest: body };
  const [, user, password] = /^([^:]*)(?::(.*))?$/s.exec(body.slice(0, start - 1))!;
  return { scheme, user, password, rest: body.slice(start) };
}

/** Text that has escapes, and nothing that shows it to be raw, is taken to be escaped already. */
function escaped(text: string): string {
  const isRaw = !text.includes("%") || /[@/?#]|%(?![\da-f]{2})|%00/i.test(text);
  return isRaw ? encodeURIComponent(text) : text;
}

/** The URL as GStreamer must be given it. A `user` or a `password` is put into it as it stands. */
export function withLogin(url: string, given: { user?: string; password?: string } = {}): string {
  const { scheme, rest, ...own } = loginOf(url);
  const [user, password] = (["user", "password"] as const).map((key) =>
    given[key] !== undefined ? encodeURIComponent(given[key]) : own[key] && escaped(own[key])
  );
  if (user === undefined) return url;
  // RTSP's parser demands the colon.
  const needsColon = password !== undefined || given.user !== undefined || /^rtsp/i.test(scheme);
  return `${scheme}${user}${needsColon ? `:${password ?? ""}` : ""}@${rest}`;
}

/** Whether its password could also end at a later `@` than it is taken to. */
export function isLoginUnclear(url: string): boolean {
  return passwordSpans(url).length > 1;
}

/** Where its password starts and ends, by each reading that is not ruled out. */
export function passwordSpans(url: string): [start: number, end: number][] {
  const { scheme, user = "", password, rest } = loginOf(url);
  if (password === undefined) return [];
  const [start, host] = [scheme.length + user.length + 1, url.length - rest.length];
  return hostStarts(url.slice(scheme.length)).map((at) => at + scheme.length)
    .filter((at) => at === host || at > host && sureness(rest) < 2 && sureness(url.slice(at)) >= 0)
    .map((at) => [start, at - 1]);
}

/** Whether an error of GStreamer's says that a server refused the login. */
export function isRefusedLogin({ domain, code }: { domain?: string; code?: number }): boolean {
  return domain === "resource" && code === NOT_AUTHORIZED;
}

/** The cause and the cure, given what the server `said`. */
export function refusedLogin(url: string, said: string): string {
  const { password } = loginOf(url);
  const cure = /^srt:/i.test(url)
    ? "Check the passphrase, which src.uri takes as password"
    : password === undefined
    ? "It wants a login, which src.uri takes as user and password"
    : "Check the user name and password, and give a password that has a % as src.uri's option";
  return `Cannot open ${url}: ${said.replace(/\.?\s*$/, "")}. ${cure}.`;
}
