/**
 * `sink.rtmp` and `sink.srt`, which send to a server and reconnect.
 * @module
 */
import * as z from "zod/mini";
import { quirk } from "../../compiler/quirks.ts";
import type { EncodingOptions } from "../../generated/options.ts";
import { element } from "../../launch/items.ts";
import { about, named, optional, url } from "../../values/schemas.ts";
import { type Definition, type Feature, sink } from "../definition.ts";
import { intoLiveSink, liveIntake, liveOptions, NO_ENCODER, ONE_TARGET } from "./encoding.ts";

const options = named(
  "EncodingOptions",
  "How a sink encodes its video.",
  z.lazy(() =>
    optional({
      ...liveOptions(),
      constantBitrate: about(
        z.boolean(),
        "Whether the video is padded to `bitrate`, a still picture too, as streaming platforms ask. The default is `false`.",
      ),
    })
  ).check(
    ONE_TARGET,
    ...NO_ENCODER,
    z.refine(
      ({ constantBitrate, bitrate }) => !constantBitrate || bitrate !== undefined,
      { error: 'needs a "bitrate" to pad to, such as 2500', path: ["constantBitrate"] },
    ),
  ),
);

function push(
  feature: Feature & { example: string },
  ...schemes: string[]
): Definition<string, EncodingOptions> {
  return sink({
    argument: url(feature.example, ...schemes),
    options,
    features: [feature],
    takes: ({ node: { options } }) =>
      liveIntake(options, options.constantBitrate || !options.bitrate),
    build(at) {
      const uri = at.node.argument.replace(/^\w+/, (scheme) => scheme.toLowerCase());
      const lack = quirk(at.host, "srtHasNoStreamId")?.(uri);
      if (lack) at.refuse(lack);
      const { constantBitrate, bitrate } = at.node.options;
      return intoLiveSink(
        at,
        element("retrysink", { name: at.name(schemes[0]), uri }),
        ...constantBitrate ? [element("h264filler", { bitrate })] : [],
      );
    },
  });
}

/** Publishes to an RTMP server. */
export const rtmp = push(
  { name: "RTMP", example: "rtmp://host/app/key", hidden: [["flvmux"], ["rtmp2sink", "rtmpsink"]] },
  "rtmp",
  "rtmps",
);

/** Sends MPEG-TS over SRT. */
export const srt = push(
  {
    name: "SRT",
    example: "srt://host:7001",
    hidden: [["mpegtsmux"], ["srtsink", "srtclientsink"]],
  },
  "srt",
);
