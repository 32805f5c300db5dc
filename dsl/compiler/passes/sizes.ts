/**
 * Follows the size of frames from the sources on, and finds those that cannot be made or encoded.
 * It changes no element: a picture may be replaced before the run, or while it lasts.
 * @module
 */
import type { Host, Problem, Size } from "../../../runtime/plan.ts";
import type { Node } from "../../calls/graph.ts";
import { h264Level } from "../../codecs/h264_level.ts";
import { LONGEST_SIDE } from "../../values/schemas.ts";
import type { Flow, Stage, Tracked } from "../flow.ts";
import type { Sizing } from "../model.ts";
import { UNDECLARED_LIMITS } from "../traits.ts";
import type { ElementGraph } from "./build.ts";

/** A size that was not `asked` for gives way to what the pads downstream take. */
export type Known = Size & { readonly asked: boolean };

const shown = ({ width, height }: Size) => `${width}x${height}`;

/** `size` in its own shape, at the width that is given, or else the height. */
export function scaledTo(size: Size, { width, height }: Partial<Size>): Size {
  const factor = width ? width / size.width : height ? height / size.height : 1;
  const [wide, tall] = [size.width, size.height].map((side) => Math.round(side * factor) || 1);
  return { width: wide, height: tall };
}

function sizing({ node, origin, needs }: Stage<Tracked>, host: Host, problems: Problem[]) {
  return {
    node,
    host,
    picture(element, path, maxPixels, at = origin) {
      // A feed's files need not be whole yet.
      const facts = needs.restarts ? undefined : host.picture(path, maxPixels);
      if (!facts || !("failure" in facts)) return facts;
      problems.push({ message: facts.failure, element, origin: at });
    },
    scaled(size, { width, height }) {
      if (width && height) return { width, height };
      if (!size || !(width || height)) return size;
      const result = scaledTo(size, { width, height });
      const longest = ({ width, height }: Size) => Math.max(width, height);
      if (longest(result) <= Math.max(longest(size), LONGEST_SIDE)) return result;
      const [key, side] = width ? ["width", width] : ["height", height];
      const message = `A ${key} of ${side} takes ${shown(size)} to ${shown(result)}, past the ` +
        `limit of ${LONGEST_SIDE} a side. Give a smaller ${key}, or both sides.`;
      problems.push({ message, key, origin });
    },
  } satisfies Sizing<Node>;
}

function sizeAfter(stage: Stage<Tracked>, at: Sizing<Node>, before?: Known): Known | undefined {
  const { call, clip, inputs, isAdded, node } = stage;
  const { width, height } = clip.video ?? {};
  const isKept = isAdded || call.leavesPicture || clip.video === inputs[0]?.clip.video;
  const own = call.size?.(at, before);
  const size = width && height ? { width, height } : call.size || !isKept ? own : before;
  if (!size || (size.width === before?.width && size.height === before.height)) {
    return size && before;
  }
  const options: Partial<Size> = node.options;
  return { ...size, asked: inputs.length > 0 || Boolean(options.width && options.height) };
}

/** Completes "It takes", if the element does not take this size. */
function limitOf(host: Host, factory: string, size: Known): string | undefined {
  const { side = Infinity, pixels = Infinity, strip } = UNDECLARED_LIMITS.get(factory) ?? {};
  if (Math.max(size.width, size.height) > side) return `at most ${side} pixels a side`;
  if (size.width * size.height > pixels) return `at most ${pixels} pixels a frame`;
  // An odd side is made even first.
  const even = (side: keyof Size) => size[side] + size[side] % 2;
  const [short, long] = [even("width"), even("height")].sort((a, b) => a - b);
  if (strip && short < strip.thinnerThan && long > strip.side) {
    return `at most ${strip.side} pixels a side where the other has under ${strip.thinnerThan}`;
  }
  const { least, most } = (size.asked && host.sizes(factory)) || { least: size, most: size };
  if (even("width") < least.width || even("height") < least.height) {
    return `at least ${shown(least)}`;
  }
  if (size.width > most.width || size.height > most.height) return `at most ${shown(most)}`;
}

/** The size of the frames that go into a stage, if they have one source. */
function sizeBefore(stage: Stage, sizes: Map<Stage, Known | undefined>): Known | undefined {
  return stage.inputs.length === 1 || stage.isAdded ? sizes.get(stage.inputs[0]) : undefined;
}

/** The size of each stage's frames, where it is known. What is wrong is added to `problems`. */
export function sizesIn(
  flow: Flow<Tracked>,
  host: Host,
  problems: Problem[] = [],
): Map<Stage, Known | undefined> {
  const sizes = new Map<Stage, Known | undefined>();
  for (const stage of flow) {
    sizes.set(stage, sizeAfter(stage, sizing(stage, host, problems), sizeBefore(stage, sizes)));
  }
  return sizes;
}

/** Files that are no pictures, sides past the limit, and sizes that a sink cannot encode or hold. */
export function checkSizes(flow: Flow<Tracked>, graph: ElementGraph, host: Host): Problem[] {
  const problems: Problem[] = [];
  const sizes = sizesIn(flow, host, problems);
  const sinks = flow.filter(({ role, call }) => role === "sink" && call.takes);
  const atSinks = new Map(sinks.map((stage) => [stage.id, sizeBefore(stage, sizes)]));
  for (const [{ item }, { id, origin }] of graph.elements) {
    const size = atSinks.get(id);
    const limit = size && item.kind === "element" && limitOf(host, item.factory, size);
    if (!limit) continue;
    const message = `${item.factory} cannot take frames of ${shown(size)}: it takes ${limit}. ` +
      "Give the video another size, with .resize() or its source's width and height.";
    problems.push({ message, kind: "negotiation", element: item.factory, origin });
    atSinks.delete(id);
  }
  return problems;
}

/** Whether its frames have the size that a sequence of stills took from one of them. */
function isSizedByStills({ node, origin, clip, inputs: [before] }: Stage<Tracked>): boolean {
  if (node.kind === "sequence") {
    const { width, height }: Partial<Size> = (origin as Node).options;
    return !width && !height && clip.video?.changes === "rarely";
  }
  const width = clip.video?.width;
  return width !== undefined && width === before?.clip.video?.width && isSizedByStills(before);
}

/** Warns of each video that takes its size from a picture, and is too large for many players. */
export function pastPlayers(flow: Flow<Tracked>, host: Host): Problem[] {
  const sinks = flow.filter(({ role, inputs }) =>
    role === "sink" && (inputs[0].clip.video?.fit || isSizedByStills(inputs[0]))
  );
  const sizes = sinks.length > 0 ? sizesIn(flow, host) : new Map();
  return sinks.flatMap((stage) => {
    const [size, { codec, rate }] = [sizeBefore(stage, sizes), stage.inputs[0].clip.video!];
    const fps = rate ? rate.numerator / rate.denominator : 25;
    const isAsked = size?.asked && !isSizedByStills(stage.inputs[0]);
    if (!size || isAsked || (codec !== "h264" && codec !== "h265")) return [];
    if (Number(h264Level(size.width, size.height, fps, 0)) <= 5.2) return [];
    const message = `The video takes the picture's own size, ${shown(size)}, which is past level ` +
      "5.2, and many players refuse that. Give a size, such as width: 1920.";
    return { message, origin: stage.origin };
  });
}
