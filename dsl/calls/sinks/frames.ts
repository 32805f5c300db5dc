import * as z from "zod/mini";
import { element } from "../../launch/items.ts";
import { sink } from "../definition.ts";

/** The end that `.frames()` reads. */
export const frames = sink({
  argument: z.undefined(),
  needsCode: true,
  features: [],
  takes: () => ({ steady: true }),
  build(at) {
    const name = at.notes.frameSink = at.name("frames");
    return [
      element("appsink", { name, sync: false, "max-buffers": 4, "enable-last-sample": false }),
    ];
  },
});
