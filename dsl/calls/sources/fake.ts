import * as z from "zod/mini";
import { element } from "../../launch/items.ts";
import { about, count, eitherOf, name, optionsOf, whole } from "../../values/schemas.ts";
import { source } from "../definition.ts";

const amount = whole(0, 2 ** 31 - 1);

/** Buffers of no particular type. */
export const fake = source({
  argument: optionsOf("src.fake", "FakeSourceOptions", () => ({
    count: about(amount, "How many buffers it gives. By default, it never ends."),
    numBuffers: about(amount, "Another name for `count`. By default, it never ends."),
    size: about(amount, "The number of bytes in each buffer. The default is `0`."),
    fill: about(
      z.enum(["nothing", "zero", "random", "pattern", "pattern-span"]),
      'What the buffers are filled with. The default is `"nothing"`.',
    ),
    rate: about(
      count,
      "The number of bytes a second, from which buffers get their timestamps. By default, they have none.",
    ),
    live: about(
      z.boolean(),
      "Whether it acts as a live source. With `rate`, its buffers then come at the pace of the clock. The default is `false`.",
    ),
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
