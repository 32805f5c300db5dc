/**
 * The small pipeline that makes a JPEG of one frame, raw or coded.
 * @module
 */
import type { Compile } from "../../runtime/plan.ts";
import { call } from "../calls/graph.ts";
import { compile } from "../compiler/compile.ts";

/** Its one output is the JPEG. */
export function snapshotJob({ caps, data }: { caps: string; data: Uint8Array }): Compile {
  const from = call("element", "appsrc", { name: "last", caps, format: "time" });
  const graph = [{ from, steps: [], to: [call("snapshot", undefined)] }];
  const supplies = [{ element: "last", frames: [{ data, timestamp: 0 }] }];
  return (host) => ({ ...compile(graph, host), supplies });
}
