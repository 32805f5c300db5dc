/**
 * The options of `src.uri` that say how its server is reached, and the address that they make.
 * @module
 */
import * as z from "zod/mini";
import { loginOf, withLogin } from "../../../runtime/diagnostics/login.ts";
import type { Site } from "../../compiler/model.ts";
import type { UriOptions } from "../../generated/options.ts";
import { about, duration, length, path, text, that } from "../../values/schemas.ts";
import { milliseconds } from "../../values/time.ts";
import type { Node } from "../graph.ts";

type UriNode = Node<string, UriOptions>;

const atMost = (time: typeof duration, limit: string) =>
  that(time, (value) => milliseconds(value) <= milliseconds(limit), `must be at most ${limit}`);

/** The options' schemas. */
export const addressOptions = () => ({
  user: about(
    path,
    "The user name, for RTSP and HTTP. By default, it is the one in the URL, if any.",
  ),
  password: about(
    text,
    "The password, with any characters as they are. For SRT, it is the passphrase. By default, it is the one in the URL, if any.",
  ),
  transport: about(
    z.enum(["tcp", "udp", "http"]),
    "What carries RTSP's packets. By default, it is UDP, or TCP if nothing comes by that.",
  ),
  latency: about(
    atMost(duration, "1m"),
    "How long RTSP or SRT waits for a late packet. By default, it is 2 s for RTSP, or 300 ms before a fallback, and 125 ms for SRT.",
  ),
  tls: about(
    path,
    'The path of a PEM file with a certificate to trust, or `"insecure"` to accept any. By default, the authorities of the system are trusted.',
  ),
  every: about(
    atMost(length, "24h"),
    "How often a snapshot URL is fetched, to make live video of it. By default, it is fetched once, or about once a second before a fallback.",
  ),
  timeout: about(
    silenceLimit(),
    "How long a live stream may be silent before the run fails. By default, it is 10 s, or 30 s for a playlist.",
  ),
});

/** The schemes that each option is for, and their names. */
const USES = {
  user: [/^(rtsp|http)/i, "RTSP and HTTP"],
  password: [/^(rtsp|http|srt:)/i, "RTSP, HTTP and SRT"],
  transport: [/^rtsp/i, "RTSP"],
  latency: [/^(rtsp|srt:)/i, "RTSP and SRT"],
  tls: [/^(rtsps|https)/i, "rtsps:// and https://"],
  every: [/^http/i, "a snapshot over HTTP"],
  timeout: [/^(?!file:)/i, "a stream from a network"],
} as const;

/** The schema of a `timeout`. */
export const silenceLimit = () => atMost(length, "24h");

/** Why a source before a fallback takes no `timeout`. */
export const TIMEOUT_OF_FEED =
  'Before a fallback, a silent stream does not fail the run. Give "timeout" to .fallback().';

/** The options that SRT takes in its address, by their names there. */
const SRT_OPTIONS = [["password", "passphrase"], ["latency", "latency"]] as const;

/** A duration as the whole milliseconds that elements take. */
export const wholeMs = (time?: string): number | undefined =>
  time === undefined ? undefined : Math.ceil(milliseconds(time));

function srtAddress(uri: string, { password, latency }: UriOptions): string {
  const values = { password, latency: wholeMs(latency) };
  const added = SRT_OPTIONS.flatMap(([key, name]) =>
    values[key] === undefined ? [] : `${name}=${encodeURIComponent(values[key])}`
  );
  // SRT's own tools take `#` and a lone `%` as they stand, where GStreamer would drop an option.
  const escaped = uri.replace(/#|%(?![\da-f]{2})|%(?=00)/gi, encodeURIComponent);
  return added.reduce((all, each) => `${all}${all.includes("?") ? "&" : "?"}${each}`, escaped);
}

/** The address that GStreamer opens. What a URL can say goes into it, and so needs no plugin. */
export function addressOf({ argument, options }: UriNode): string {
  if (/^srt:/i.test(argument)) return srtAddress(argument, options);
  const uri = withLogin(argument, options);
  const { transport } = options;
  return transport ? uri.replace(/^(rtsps?)[tuh]?:/i, `$1${transport[0]}:`.toLowerCase()) : uri;
}

/** What only `mediaurisrc` can be told. */
export function accessOf({ argument, options }: UriNode): { tls?: string; latency?: number } {
  const latency = /^rtsp/i.test(argument) ? wholeMs(options.latency) : undefined;
  return { tls: options.tls, latency };
}

/** The options that cannot apply, each with what is wrong. */
export function addressFaults(
  { node: { argument, options }, needs }: Pick<Site<UriNode>, "node" | "needs">,
): [key: string, message: string][] {
  const login = loginOf(argument);
  const isSrt = /^srt:/i.test(argument);
  const { user, password, transport } = options;
  const twice = (key: string) => `"${key}" is also in the address. Keep one of them.`;
  const unfit = Object.entries(USES)
    .filter(([key, [scheme]]) => Object(options)[key] !== undefined && !scheme.test(argument))
    .map(([key, [, names]]): [string, string] => [
      key,
      `"${key}" is for ${names}, and this address starts with ${login.scheme}. Leave it out.`,
    ]);
  if (unfit.length > 0) return unfit;
  const size = new TextEncoder().encode(password).length;
  const faults: [string, string | false | undefined][] = [
    ["user", user !== undefined && login.user !== undefined && twice("user")],
    [
      "user",
      user?.includes(":") && 'A user name cannot hold ":". Give the password as "password".',
    ],
    ["password", password !== undefined && login.password !== undefined && twice("password")],
    [
      "password",
      password !== undefined &&
      (isSrt
        ? (size < 10 || size > 79) && "An SRT passphrase must be 10 to 79 characters long."
        : (user ?? login.user) === undefined && 'A password needs a user name. Add "user".'),
    ],
    ...SRT_OPTIONS.map(([key, name]): [string, string | false] => [
      key,
      isSrt && options[key] !== undefined && RegExp(`[?&]${name}=`).test(argument) && twice(key),
    ]),
    ["transport", transport && /^rtsps?[tuh]:/i.test(argument) && twice("transport")],
    [
      "timeout",
      options.timeout && needs.restarts &&
      TIMEOUT_OF_FEED,
    ],
  ];
  return faults.filter((fault): fault is [string, string] => Boolean(fault[1]));
}
