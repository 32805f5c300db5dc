import * as z from "zod/mini";
import { sink } from "../definition.ts";
import { frameReader } from "./frames.ts";
import { encodePicture } from "./picture.ts";

/** The end that `running.snapshot()` reads. */
export const snapshot = sink({
  argument: z.undefined(),
  needsCode: true,
  features: [],
  takes: () => ({ video: "raw", opaque: true, progressive: true }),
  build: (at) => [...encodePicture(at.input.video!, "jpeg", {}), frameReader(at)],
});
