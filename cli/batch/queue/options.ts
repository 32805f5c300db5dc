/**
 * The options that lead to a queue. Only this file is loaded before `--queue` is known to be given.
 * @module
 */
import { fileFailure } from "../../../runtime/outputs/files.ts";
import { durationOf, UsageError } from "../../common/command.ts";

const PASSWORD_VARIABLE = "GSTPIPE_QUEUE_PASSWORD";
/** The tenth retry waits for eight and a half minutes. */
export const MOST_RETRIES = 10;

/** What both ends of a queue take. */
export const QUEUE_OPTIONS = {
  queue: {
    value: "URL",
    help: "The Redis that holds the rows, as redis://HOST:PORT or rediss://…",
  },
  "password-file": {
    value: "FILE",
    help: `The password of that Redis; or else set ${PASSWORD_VARIABLE}`,
  },
} as const;

/** What `batch` takes to send its rows to workers. */
export const SEND_OPTIONS = {
  ...QUEUE_OPTIONS,
  detach: { help: "Only add the rows to the queue, and do not follow them" },
  retries: { value: "COUNT", help: "How often workers try a failed row again; 3 by default" },
} as const;

/** Where Redis is, and how to log in. */
export interface Address {
  /** What messages call it. This holds no password. */
  readonly name: string;
  readonly host: string;
  readonly port: number;
  readonly db: number;
  readonly isSecure: boolean;
  readonly username?: string;
  readonly password?: string;
}

function readPassword(path: string): string {
  let text: string;
  try {
    text = Deno.readTextFileSync(path);
  } catch (error) {
    // The name is not repeated: it may be the password itself.
    throw new UsageError(fileFailure("read", "--password-file", error).message, false);
  }
  const password = /^\ufeff?([^\r\n]+)[\r\n]*$/.exec(text)?.[1];
  if (password) return password;
  throw new UsageError("The file of --password-file must hold the password, on one line.", false);
}

function parseUrl(text: string): Address | undefined {
  const url = URL.parse(text);
  if (!url?.hostname || !/^rediss?:$/.test(url.protocol)) return undefined;
  if (!/^(\/\d{0,4})?$/.test(url.pathname) || /[?#]/.test(text)) return undefined;
  const [port, db] = [Number(url.port || 6379), Number(url.pathname.slice(1))];
  try {
    return {
      name: `${url.protocol}//${url.hostname}:${port}${db ? `/${db}` : ""}`,
      host: url.hostname.replace(/^\[|\]$/g, ""),
      port,
      db,
      isSecure: url.protocol === "rediss:",
      username: decodeURIComponent(url.username) || undefined,
      password: decodeURIComponent(url.password) || undefined,
    };
  } catch {
    return undefined;
  }
}

/** Reads `--queue` and finds the password, which it takes out of the environment of children. */
export function addressOf(url: string, passwordFile: string | undefined): Address {
  const address = parseUrl(url);
  if (!address) {
    throw new UsageError(
      "--queue must be redis://[USER@]HOST[:PORT][/DATABASE], or rediss://… for TLS. " +
        "A password with / ? # or % in it belongs in --password-file.",
    );
  }
  const inherited = Deno.env.get(PASSWORD_VARIABLE) || undefined;
  Deno.env.delete(PASSWORD_VARIABLE);
  // With this set, ioredis prints every command, and so the password.
  Deno.env.delete("DEBUG");
  const password = passwordFile ? readPassword(passwordFile) : address.password ?? inherited;
  return { ...address, password };
}

/** How a batch is sent. */
export interface Sending {
  readonly address: Address;
  readonly detach: boolean;
  readonly force: boolean;
  readonly retries: number;
}

/** Reads the options of `batch` that concern a queue. Gives nothing without `--queue`. */
export function sendingOf(
  options:
    & Record<"queue" | "password-file" | "retries" | "jobs" | "timeout", string | undefined>
    & Record<"detach" | "force" | "strict", boolean>,
): Sending | undefined {
  const { queue, detach, force, retries = "3" } = options;
  if (queue === undefined) {
    const stray = (["detach", "retries", "password-file"] as const).find((name) => options[name]);
    if (stray) throw new UsageError(`--${stray} is for rows that go to workers. Give --queue too.`);
    return undefined;
  }
  const theirs = (["jobs", "timeout", "strict"] as const).find((name) => options[name]);
  if (theirs) {
    throw new UsageError(
      `With --queue, workers run the rows. Give --${theirs} to "gstpipe worker".`,
    );
  }
  if (!/^\d+$/.test(retries) || Number(retries) > MOST_RETRIES) {
    throw new UsageError(`--retries must be a whole number from 0 to ${MOST_RETRIES}.`);
  }
  const address = addressOf(queue, options["password-file"]);
  return { address, detach, force, retries: Number(retries) };
}

/** The milliseconds of `--takeover`. */
export function takeoverOf(text = "20s"): number {
  const takeover = durationOf("takeover", text)!;
  if (takeover >= 1000 && takeover <= 3_600_000) return takeover;
  throw new UsageError("--takeover must be from 1s to 1h.");
}
