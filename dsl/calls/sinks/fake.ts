import * as z from "zod/mini";
import { element } from "../../launch/items.ts";
import { about, name, optionsOf } from "../../values/schemas.ts";
import { sink } from "../definition.ts";

/** Discards everything. */
export const fake = sink({
  argument: optionsOf("sink.display sink.fake", "PlainSinkOptions", () => ({
    sync: about(z.boolean(), "Whether it takes frames at their time, or as fast as they come."),
    name,
  })),
  features: [],
  takes: () => ({}),
  build: ({ node }) => [element("fakesink", node.argument)],
});
