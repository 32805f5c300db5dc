import { element, filter } from "../../launch/items.ts";
import { path } from "../../values/schemas.ts";
import { sink } from "../definition.ts";

/** A v4l2loopback device. */
export const device = sink({
  argument: path,
  path: true,
  features: [],
  takes: () => ({ video: "raw", live: true }),
  build: ({ node }) => [
    element("videoconvert"),
    // It is what webcams give, so every reader takes it.
    filter({ format: "YUY2" }),
    // The driver has too few buffers to lend any upstream.
    element("identity", { "drop-allocation": true }),
    element("v4l2sink", { device: node.argument }),
  ],
});
