/**
 * What the control port does for each route.
 * @module
 */
import type { RunningPipeline } from "../../dsl/builders/pipeline.ts";
import { objectIn, Refusal } from "./guard.ts";
import { metricsOf } from "./metrics.ts";
import { page } from "./page.ts";
import type { Variables } from "./variables.ts";

/** The run that is steered. */
export interface Steered {
  readonly running: RunningPipeline;
  readonly variables: Variables;
  stop(): void;
}

type Handler = (run: Steered, request: Request) => Response | Promise<Response>;

const typed = (body: BodyInit, type: string) =>
  new Response(body, { headers: { "content-type": type } });

async function force({ running }: Steered, request: Request): Promise<Response> {
  const example = '{ "forced": true }';
  const { forced, ...others } = await objectIn(request, example);
  if (typeof forced !== "boolean" || Object.keys(others).length > 0) {
    throw new Refusal(400, `The body must be ${example}, or the same with false.`);
  }
  const { sources } = await running.status();
  if (sources.length === 0) throw new Refusal(409, 'The pipeline has no "fallback" to show.');
  for (const { name } of sources) running.element(name).set({ forced });
  return Response.json({ forced });
}

/** By path, and then by method. */
export const ROUTES: ReadonlyMap<string, Readonly<Record<string, Handler>>> = new Map(
  Object.entries<Record<string, Handler>>({
    "/": { GET: page },
    "/health": {
      async GET({ running }) {
        if (!(await running.status()).flowing) throw new Refusal(503, "No frames are flowing.");
        return Response.json({ flowing: true });
      },
    },
    "/status": {
      GET: async ({ running, variables }) =>
        Response.json({ ...await running.status(), variables: variables.list() }),
    },
    "/metrics": {
      GET: async ({ running }) =>
        typed(metricsOf(await running.status()), "text/plain; version=0.0.4; charset=utf-8"),
    },
    "/snapshot.jpg": { GET: async ({ running }) => typed(await running.snapshot(), "image/jpeg") },
    "/vars": {
      async PATCH({ running, variables }, request) {
        await variables.set(running, await objectIn(request, '{ "title": "Back at six" }'));
        return Response.json({ variables: variables.list() });
      },
    },
    "/fallback": { PUT: force },
    "/stop": {
      POST({ stop }) {
        stop();
        return Response.json({ stopping: true });
      },
    },
  }),
);
