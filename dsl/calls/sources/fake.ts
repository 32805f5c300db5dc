import * as z from "zod/mini";
import { element } from "../../launch/items.ts";
import { about, count, eitherOf, name, optionsOf, whole } from "../../values/schemas.ts";
import { source } from "../definition.ts";

const amount = whole(0, 2 ** 31 - 1);

/** Buffers of no particular type. */
export const fake = source({
  argument: optionsOf("src.fake", "FakeSourceOptions", () => ({
    count: about(amount, "How many buffers. Endless by default."),
    numBuffers: about(amount, "Another name for `count`."),
    size: about(amount, "Bytes in each buffer. 0 by default."),
    fill: about(
      z.enum(["nothing", "zero", "random", "pattern", "pattern-span"]),
      "What the bytes are.",
    ),
    rate: about(count, "Bytes a second, from which buffers get their timestamps."),
    live: about(z.boolean(), "Acts as a live source; with `rate`, paces buffers by the clock."),
    name,
  })).check(eitherOf("count", "numBuffers")),
  features: [],
  tracks: ({ node: { argument: { live, count, numBuffers } } }) => ({
    data: { live, length: (count ?? numBuffers) === undefined ? Infinity : undefined },
  }),
  build: ({ node: { argument: options } }) => [element("fakesrc", {
    name: options.name,
    "num-buffers": options.count ?? options.numBuffers,
    sizetype: options.size ? "fixed" : undefined,
    sizemax: options.size || undefined,
    filltype: options.fill,
    datarate: options.rate,
    format: options.rate && "time",
    "is-live": options.live,
    sync: (options.live && options.rate !== undefined) || undefined,
  })],
});
