import { compile } from "../../dsl/compiler/compile.ts";
import type { Graph } from "../../dsl/calls/graph.ts";
import { PipelineError } from "../../runtime/diagnostics/errors.ts";
import { planFor } from "../../runtime/run.ts";

/** A plan with its launch syntax. `isLocal` says that it was made with this machine in view. */
export type LocalPlan = ReturnType<typeof compile> & { readonly isLocal: boolean };

/** Compiles for this machine's encoders and media, or for any machine where GStreamer is absent. */
export async function localPlan(graph: Graph): Promise<LocalPlan> {
  if (Deno.permissions.querySync({ name: "ffi" }).state === "granted") {
    try {
      return await planFor(
        (host) => ({ ...compile(graph, { ...host, fetched: undefined }), isLocal: true }),
        {},
      ) as LocalPlan;
    } catch (error) {
      if (!(error instanceof PipelineError && error.kind === "missing-library")) throw error;
    }
  }
  return { ...compile(graph), isLocal: false };
}
