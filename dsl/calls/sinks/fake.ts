import * as z from "zod/mini";
import { element } from "../../launch/items.ts";
import { about, name, optionsOf } from "../../values/schemas.ts";
import { sink } from "../definition.ts";

/** Discards everything. */
export const fake = sink({
  argument: optionsOf("sink.display sink.fake", "PlainSinkOptions", () => ({
    sync: about(
      z.boolean(),
      "Whether frames are taken at their own time, rather than as fast as they come. By default, a display does so and `sink.fake` does not.",
    ),
    name,
  })),
  features: [],
  takes: () => ({}),
  build: ({ node }) => [element("fakesink", node.argument)],
});
