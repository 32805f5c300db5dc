/**
 * Where the control port listens, and the token that guards it.
 * @module
 */
import { isIP } from "node:net";
import { UsageError } from "../common/command.ts";

/** Shorter tokens can be guessed. */
const SHORTEST_TOKEN = 16;

/** The settings of a control port. */
export interface Access {
  /** An IPv6 address has no brackets. */
  readonly hostname: string;
  readonly port: number;
  readonly token?: string;
}

/** Whether a name or an address can only be this machine. */
export function isLoopback(hostname: string): boolean {
  return hostname === "localhost" || hostname === "::1" ||
    (isIP(hostname) === 4 && hostname.startsWith("127."));
}

function readToken(path: string): string {
  let token: string;
  try {
    token = Deno.readTextFileSync(path).trim();
  } catch (error) {
    const cause = error instanceof Deno.errors.NotFound ? "there is no such file" : error;
    throw new UsageError(`Cannot read the token from "${path}": ${cause}.`, false);
  }
  if (token.length >= SHORTEST_TOKEN && /^[!-~]+$/.test(token)) return token;
  throw new UsageError(
    `"${path}" must hold a token of at least ${SHORTEST_TOKEN} ASCII characters, with no spaces. ` +
      "Make one with: openssl rand -hex 16",
    false,
  );
}

/** Reads `--control` and `--token-file`. */
export function accessOf(address: string, tokenFile?: string): Access {
  const [, v6, name, port] = /^(?:(?:\[([\da-f:.]+)\]|([\w.-]+)):)?(\d{1,5})$/i.exec(address) ?? [];
  if (!(Number(port) <= 65535)) {
    throw new UsageError("--control takes a port, or a host and a port, such as 0.0.0.0:8080.");
  }
  const hostname = (v6 ?? name ?? "127.0.0.1").toLowerCase();
  if (tokenFile === undefined && !isLoopback(hostname)) {
    throw new UsageError(
      `Other machines could steer the run through ${address}. Give --token-file a file that ` +
        "holds a token, or give --control only a port.",
    );
  }
  return {
    hostname,
    port: Number(port),
    token: tokenFile === undefined ? undefined : readToken(tokenFile),
  };
}
