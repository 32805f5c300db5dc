/**
 * Makes a JPEG of a running pipeline's last frame, in a small pipeline of its own.
 * @module
 */
import { frames, type Session } from "../../runtime/mod.ts";
import { PipelineError } from "../../runtime/diagnostics/errors.ts";
import { call } from "../calls/graph.ts";
import { compile } from "../compiler/compile.ts";

/** The picture that the first sink has last been given. */
export async function snapshotOf(session: Session): Promise<Uint8Array<ArrayBuffer>> {
  const { caps, data } = await session.lastFrame();
  const from = call("element", "appsrc", { name: "last", caps, format: "time" });
  const steps = [call("caps", caps)];
  const graph = [{ from, steps, to: [call("snapshot", undefined)] }];
  const supplies = [{ element: "last", frames: [{ data, timestamp: 0 }] }];
  const pictures = frames((host) => ({ ...compile(graph, host), supplies }), { onWarning() {} });
  for await (const picture of pictures) return picture.data.slice();
  throw new PipelineError("Cannot take a snapshot: the last keyframe cannot be decoded alone.", {
    kind: "other",
  });
}
