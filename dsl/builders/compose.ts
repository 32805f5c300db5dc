/**
 * Builders that take whole chains: `launch`, `pipeline` and `bin`.
 * @module
 */
import type { Chain } from "./chain.ts";
import { wrapElement } from "./el.ts";
import type { Element } from "./element.ts";
import { graphFromLines } from "./from_launch.ts";
import { call, type Graph } from "../calls/graph.ts";
import { graphs, openChain } from "./handles.ts";
import { parseLaunch } from "../launch/parse.ts";
import { OptionError, validate } from "../values/validate.ts";
import { Pipeline } from "./pipeline.ts";
import { checkProperties, type Properties } from "../values/properties.ts";
import { factory } from "../values/element_schemas.ts";
import { text } from "../values/schemas.ts";

function join(parts: readonly (Pipeline | Chain)[], builder: string): Graph {
  if (!Array.isArray(parts) || parts.length === 0) {
    throw new OptionError(`${builder}: expected at least one chain or pipeline`);
  }
  return parts.flatMap((part) => graphs.get(part) ?? { ...openChain(part, builder), to: [] });
}

/**
 * Makes a pipeline from a launch string: what follows `gst-launch-1.0`, without shell quoting.
 *
 * ```ts
 * import { launch } from "gstpipe";
 *
 * await launch("videotestsrc num-buffers=10 ! fakesink").run();
 * ```
 *
 * @throws {LaunchSyntaxError} If the text is not launch syntax.
 */
export function launch(description: string): Pipeline {
  const checked = validate("launch", "the description", text, description);
  return new Pipeline(graphFromLines(parseLaunch(checked)));
}

/**
 * Runs several chains as one pipeline, in which `src.ref` and `sink.ref` reach any named element. A
 * chain without `.to()` simply stops at its last element, such as a demuxer.
 *
 * ```ts
 * import { el, pipeline, sink, src } from "gstpipe";
 *
 * pipeline(
 *   src.from(el.filesrc({ location: "talk.mp4" })).pipe(el.qtdemux({ name: "demux" })),
 *   src.ref("demux.video_0").to(sink.fake()),
 * );
 * ```
 */
export function pipeline(...parts: (Pipeline | Chain)[]): Pipeline {
  return new Pipeline(join(parts, "pipeline"));
}

/**
 * Groups chains as one element. The property `type` names the bin's factory, and the others are its
 * own.
 *
 * ```ts
 * import { bin, el, src } from "gstpipe";
 *
 * const turn = bin([src.from(el.videoconvert()).pipe(el.videoflip())], { name: "turn" });
 * src.test().pipe(turn);
 * ```
 */
export function bin(
  parts: readonly (Pipeline | Chain)[],
  properties?: Properties,
): Element<"any", "unknown"> {
  const checked = checkProperties("bin", properties);
  const type = validate("bin", "the type", factory, checked.type ?? "bin");
  return wrapElement(type, call("bin", join(parts, "bin"), checked));
}
