import * as z from "zod/mini";
import type { Site } from "../../compiler/model.ts";
import { element } from "../../launch/items.ts";
import type { Item } from "../../launch/syntax.ts";
import { sink } from "../definition.ts";

/** The element whose buffers script code reads. */
export function frameReader({ notes, name: named }: Site<unknown>): Item {
  const name = notes.frameSink = named("frames");
  return element("appsink", { name, sync: false, "max-buffers": 4, "enable-last-sample": false });
}

/** The end that `.frames()` reads. */
export const frames = sink({
  argument: z.undefined(),
  needsCode: true,
  features: [],
  takes: () => ({ steady: true }),
  build: (at) => [frameReader(at)],
});
