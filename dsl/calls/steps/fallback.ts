import { printParts } from "../../compiler/parts.ts";
import { beside, type Port, through } from "../../compiler/ports.ts";
import { element } from "../../launch/items.ts";
import { printLaunch } from "../../launch/print.ts";
import type { Line } from "../../launch/syntax.ts";
import { about, length, movingRate, name, optionsOf, side } from "../../values/schemas.ts";
import { formatFraction, milliseconds, rateOr } from "../../values/time.ts";
import { nesting, step } from "../definition.ts";
import { call } from "../graph.ts";
import { callsIn, countBackups, mayDrop } from "./stand_ins.ts";

/** Leads the slate into `feedswitch`, which runs the feed and the backups inside itself. */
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
    name: about(
      name,
      'The name by which `running.element()` finds it while the pipeline runs. The default is `"fallback"`.',
    ),
  })),
  features: [{ name: "Cameras", example: [{ from: call("test", {}), steps: [] }] }],
  joinsSound: ({ argument }, index) => index <= countBackups(argument),
  dropsSound: "a slate is silent, and a clip is heard only with loop: true",
  takes: () => ({ video: "raw" }),
  needs(after, { node: { argument: chains, options } }, index) {
    const [audio, rate] = [after.audio && [], rateOr(options.fps, after.rate)];
    if (index === 0) return { restarts: true, audio };
    if (index > countBackups(chains)) return { live: true, heldFrames: "encoded once", rate };
    // Files are looked at now, as a slate's are. A branch or code is told that it would restart.
    const chain = chains[index - 1];
    const runsOnce = callsIn(chain).some(({ kind }) => kind === "tee" || kind === "frames");
    return { restarts: runsOnce || mayDrop(chain), audio, rate };
  },
  tracks({ node: { argument, options: { width = 1280, height = 720, fps } }, inputs, needs }) {
    const sounds = inputs.slice(0, 1 + countBackups(argument)).flatMap(({ audio }) => audio ?? []);
    const muted = sounds.length === 0 && inputs[0].video?.muted;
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
      // It is silence wherever the source that is shown has no sound.
      audio: muted ? undefined : { ...timing, source: sounds[0]?.source },
    };
  },
  build({ node, needs, inputs, output, fromEach, ...at }) {
    const feeds = fromEach.slice(0, 1 + countBackups(node.argument));
    const slate = fromEach[feeds.length];
    const muted = feeds.flatMap((_, index) =>
      inputs[index].video?.muted && !inputs[index].audio ? index : []
    );
    const { timeout = "2s", name = at.name("fallback") } = node.options;
    const { width, height, rate } = output.video!;
    const settings = {
      width,
      height,
      fps: formatFraction(rate!),
      timeout: Math.ceil(milliseconds(timeout)),
      muted: needs.audio && output.audio && muted.join(",") || undefined,
    };
    const fill = (lines: readonly Line[], backups: readonly (readonly Line[])[] = []) =>
      element("feedswitch", {
        name,
        feed: printLaunch(lines),
        backups: printParts(backups) || undefined,
        ...settings,
      });
    const [ends, ...backups] = feeds.map((feed) => [
      feed.unconverted ?? through(feed.video, element("queue")),
      ...needs.audio && feed.audio ? [feed.audio] : [],
    ]);
    const both: Port = {
      vertex: {
        item: fill([]),
        inputs: slate ? [{ from: slate.video! }] : [],
        inside: { ends, fill },
        parts: { ends: backups },
      },
    };
    return {
      video: through(both, element("queue")),
      audio: through(beside(both, "audio"), element("queue")),
    };
  },
});
