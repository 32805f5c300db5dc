/**
 * The HTTP server of `gstpipe run --control`.
 * @module
 */
import { exactMessage, PipelineError } from "../../runtime/diagnostics/errors.ts";
import { UsageError } from "../common/command.ts";
import type { Access } from "./address.ts";
import { admit, Refusal } from "./guard.ts";
import { ROUTES, type Steered } from "./routes.ts";

/** How long answers that are under way may take once the run has ended, in milliseconds. */
const GRACE = 500;

/** A port that is open. */
export interface ControlPort extends AsyncDisposable {
  readonly url: string;
}

async function route(request: Request, access: Access, run?: Steered): Promise<Response> {
  admit(request, access);
  const methods = ROUTES.get(new URL(request.url).pathname);
  if (!methods) throw new Refusal(404, `The routes are ${[...ROUTES.keys()].join(", ")}.`);
  const method = request.method === "HEAD" ? "GET" : request.method;
  const allow = Object.keys(methods).join(", ");
  if (!Object.hasOwn(methods, method)) throw new Refusal(405, `Use ${allow}.`, { allow });
  if (!run) throw new Refusal(503, "The pipeline is starting.");
  return await methods[method](run, request);
}

function refusalOf(error: unknown): Refusal {
  if (error instanceof Refusal) return error;
  // Only our own errors are known to hold no secret.
  if (!(error instanceof PipelineError)) return new Refusal(500, "The request failed.");
  return new Refusal(error.kind === "invalid" ? 409 : 503, exactMessage(error));
}

async function answer(request: Request, access: Access, run?: Steered): Promise<Response> {
  const response = await route(request, access, run).catch((error) => {
    const { message, status, headers } = refusalOf(error);
    return Response.json({ error: message }, { status, headers });
  });
  response.headers.set("cache-control", "no-store");
  response.headers.set("x-content-type-options", "nosniff");
  response.headers.set("cross-origin-resource-policy", "same-origin");
  return response;
}

/** Listens at once, so that a port that is taken fails before anything runs. */
export function openPort(access: Access, current: () => Steered | undefined): ControlPort {
  const { hostname, port } = access;
  const host = hostname.includes(":") ? `[${hostname}]` : hostname;
  const closing = new AbortController();
  let server: Deno.HttpServer<Deno.NetAddr>;
  try {
    server = Deno.serve(
      { hostname, port, signal: closing.signal, onListen() {} },
      (request) => answer(request, access, current()),
    );
  } catch (error) {
    if (error instanceof Deno.errors.NotCapable) throw error;
    const cause = error instanceof Deno.errors.AddrInUse
      ? "it is in use. Give --control another port"
      : `${(error as Error).message}. Give --control an address of this machine`;
    throw new UsageError(`Cannot listen on ${host}:${port}: ${cause}.`, false);
  }
  return {
    url: `http://${host}:${server.addr.port}/`,
    async [Symbol.asyncDispose]() {
      const timer = setTimeout(() => closing.abort(), GRACE);
      await Promise.race([server.shutdown(), new Promise((done) => closing.signal.onabort = done)]);
      clearTimeout(timer);
    },
  };
}
