/**
 * Which requests the control port answers, and how it reads their bodies.
 * @module
 */
import { Buffer } from "node:buffer";
import { createHash, timingSafeEqual } from "node:crypto";
import { isIP } from "node:net";
import { type Access, isLoopback } from "./address.ts";

const LARGEST_BODY = 64 * 1024;

/** An answer that is not 200, with its cause and cure. */
export class Refusal extends Error {
  readonly status: number;
  readonly headers: Readonly<Record<string, string>>;

  constructor(status: number, message: string, headers: Record<string, string> = {}) {
    super(message);
    this.status = status;
    this.headers = headers;
  }
}

/** A page on another site can have its own name lead here, but not an address or our names. */
function isOwnHost(host: string, { hostname }: Access): boolean {
  const name = /^(?:\[([\da-f:.]+)\]|([\w.-]+))(?::\d+)?$/.exec(host.toLowerCase())?.slice(1).join(
    "",
  );
  if (name === undefined) return false;
  if (isLoopback(name) || name === hostname) return true;
  if (isLoopback(hostname)) return false;
  const machine = Deno.hostname().toLowerCase();
  return isIP(name) > 0 || name === machine || name === `${machine}.local`;
}

function isFromElsewhere({ headers }: Request): boolean {
  const [origin, site] = [headers.get("origin"), headers.get("sec-fetch-site") ?? "none"];
  const isOwn = origin === null || URL.parse(origin)?.host === headers.get("host")?.toLowerCase();
  return !isOwn || !["none", "same-origin"].includes(site);
}

/** A program sends the token as a bearer's. A browser asks for a login, and it is the password. */
function hasToken({ headers }: Request, token: string): boolean {
  const [, scheme = "", value = ""] = /^(\w+) +(\S+)$/.exec(headers.get("authorization") ?? "") ??
    [];
  const given = scheme.toLowerCase() === "basic"
    ? Buffer.from(value, "base64").toString().replace(/^[^:]*:/, "")
    : value;
  const [theirs, ours] = [given, token].map((text) => createHash("sha256").update(text).digest());
  return timingSafeEqual(theirs, ours);
}

/** Throws a {@link Refusal} unless the request may be answered. */
export function admit(request: Request, access: Access): void {
  if (!isOwnHost(request.headers.get("host") ?? "", access)) {
    throw new Refusal(403, "The Host header does not name this machine. Use its address.");
  }
  if (isFromElsewhere(request)) {
    throw new Refusal(403, "The request comes from another origin. Open this address directly.");
  }
  if (access.token !== undefined && !hasToken(request, access.token)) {
    throw new Refusal(401, 'Send the token as "Authorization: Bearer TOKEN", or as a password.', {
      "www-authenticate": 'Basic realm="gstpipe: the token is the password"',
    });
  }
}

/** The request's body, which must be a small JSON object. `example` shows what is meant. */
export async function objectIn(
  request: Request,
  example: string,
): Promise<Record<string, unknown>> {
  const chunks: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of request.body ?? []) {
    size += chunk.length;
    if (size > LARGEST_BODY) {
      throw new Refusal(413, `A body may have ${LARGEST_BODY} bytes at most.`);
    }
    chunks.push(chunk);
  }
  try {
    const value = JSON.parse(
      new TextDecoder("utf-8", { fatal: true }).decode(Buffer.concat(chunks)),
    );
    if (typeof value === "object" && value !== null && !Array.isArray(value)) return value;
  } catch { /* It gets the same answer as JSON of another kind. */ }
  throw new Refusal(400, `The body must be a JSON object, such as ${example}.`);
}
