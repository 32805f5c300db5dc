/**
 * Finds out why a server could not be reached. GStreamer's HTTP, RTSP and RTMP sources do not say.
 * @module
 */
import { GstError, parseLaunch } from "../../ffi/mod.ts";
import { isLoginUnclear } from "./login.ts";

const UNCLEAR_LOGIN =
  "its server cannot be reached, or its password was cut short at an @, which " +
  "the option password prevents";
const SECONDS = 2;

const PORTS: Readonly<Record<string, number>> = {
  http: 80,
  https: 443,
  rtsp: 554,
  rtmp: 1935,
  rtmps: 443,
};

const CAUSES: readonly (readonly [RegExp, (host: string, port: number) => string])[] = [
  [/refused/i, (host, port) => `${host} refused the connection on port ${port}`],
  [/resolv|not known/i, (host) => `the name ${host} is not known`],
  [/unreachable|no route/i, (host) => `there is no route to ${host}`],
  [/timed out/i, (host, port) => `${host} does not answer on port ${port}`],
];

/** GStreamer's words that leave open what became of the connection. */
const VAGUE = /^(Internal data stream error|Could not (open resource|establish connection))/;

/** The system's words for a failed connection. GStreamer makes it, so it needs no permission. */
async function knock(host: string, port: number): Promise<string> {
  await using pipeline = parseLaunch(`tcpclientsrc name=door timeout=${SECONDS} ! fakesink`);
  using door = pipeline.element("door")!;
  door.set("host", host.replace(/^\[|\]$/g, ""));
  door.set("port", port);
  const said = Promise.withResolvers<string>();
  pipeline.onMessage((message) => message.type === "error" && said.resolve(message.debug ?? ""));
  if (await pipeline.setState("paused") !== "failure") return "";
  const timer = setTimeout(said.resolve, SECONDS * 1000, "");
  return await said.promise.finally(() => clearTimeout(timer));
}

/** If what GStreamer `said` is vague, connects once more. Gives the cause if that fails too. */
export async function connectionFault(uri: string, said: string): Promise<string | undefined> {
  const { protocol = "", hostname, port: given } = URL.parse(uri) ?? {};
  const usual = PORTS[protocol.slice(0, -1).replace(/^rtsp.*/, "rtsp")];
  if (!hostname || !usual || !VAGUE.test(said)) return undefined;
  const port = Number(given || usual);
  try {
    const words = await knock(hostname, port);
    const cause = CAUSES.find(([pattern]) => pattern.test(words))?.[1];
    // What was taken for the host and the port may be a piece of the password.
    return cause && (isLoginUnclear(uri) ? UNCLEAR_LOGIN : cause(hostname, port));
  } catch (error) {
    if (!(error instanceof GstError)) throw error;
  }
}
