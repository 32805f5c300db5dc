import { beside, type Port, through } from "../../compiler/ports.ts";
import { element } from "../../launch/items.ts";
import { printLaunch } from "../../launch/print.ts";
import type { Line } from "../../launch/syntax.ts";
import { about, length, movingRate, name, optionsOf, side } from "../../values/schemas.ts";
import { formatFraction, milliseconds, rateOr } from "../../values/time.ts";
import { nesting, step } from "../definition.ts";
import { call } from "../graph.ts";

/** Leads the fallback's source into `feedswitch`, which runs the feed inside itself. */
export const fallback = step({
  ...nesting("standIn"),
  options: optionsOf(".fallback", "FallbackOptions", () => ({
    width: about(side, "The width of the output, in pixels. The default is `1280`."),
    height: about(side, "The height of the output, in pixels. The default is `720`."),
    fps: about(
      movingRate,
      "The frame rate. By default, it is the rate that a later step asks for, or else 25.",
    ),
    timeout: about(
      length,
      'How long the feed may give no frames before the fallback is shown. The default is `"2s"`.',
    ),
    name,
  })),
  features: [{ name: "Cameras", example: { from: call("test", {}), steps: [] } }],
  dropsSound: "a fallback is silent",
  takes: () => ({ video: "raw" }),
  needs: (after, { node }, index) =>
    index === 0
      ? { restarts: true, audio: after.audio && [] }
      : { live: true, heldFrames: "encoded once", rate: rateOr(node.options.fps, after.rate) },
  tracks({ node: { options: { width = 1280, height = 720, fps } }, input: feed, needs }) {
    const { muted } = feed.video!;
    const timing = { live: true, length: Infinity };
    return {
      video: {
        ...timing,
        changes: "in spells",
        width,
        height,
        rate: rateOr(fps, needs.rate),
        muted,
      },
      // It is silence wherever the feed has no sound.
      audio: feed.audio || !muted ? { ...timing, source: feed.audio?.source } : undefined,
    };
  },
  build({ node, needs, inputs, output, fromEach: [feed, slate], ...at }) {
    if (inputs[1].audio?.source?.basis === "asked") {
      at.refuse(
        "A fallback is silent. To replace all sound with a file, put .audio() after .fallback().",
      );
    }
    const { timeout = "2s", name = at.name("fallback") } = node.options;
    const { width, height, rate } = output.video!;
    const settings = {
      width,
      height,
      fps: formatFraction(rate!),
      timeout: Math.ceil(milliseconds(timeout)),
    };
    const fill = (lines: readonly Line[]) =>
      element("feedswitch", { name, feed: printLaunch(lines), ...settings });
    const ends = [
      feed.unconverted ?? through(feed.video, element("queue")),
      ...needs.audio && feed.audio ? [feed.audio] : [],
    ];
    const both: Port = {
      vertex: { item: fill([]), inputs: [{ from: slate.video! }], inside: { ends, fill } },
    };
    return {
      video: through(both, element("queue")),
      audio: through(beside(both, "audio"), element("queue")),
    };
  },
});
