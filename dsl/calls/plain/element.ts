import type { Host } from "../../../runtime/plan.ts";
import { everyFrame } from "../../compiler/model.ts";
import { formatGiven, padsOf } from "../../compiler/pads.ts";
import { quirk } from "../../compiler/quirks.ts";
import { type Clip, guessOf, leadOf, soundBeside, type Track } from "../../compiler/tracks.ts";
import { rateIn, withCaps } from "../../compiler/tracks.ts";
import { ENDLESS, KEEP_SIZE, LIVE, STATIC } from "../../compiler/traits.ts";
import { element as item } from "../../launch/items.ts";
import { factory, properties } from "../../values/element_schemas.ts";
import { toSettings } from "../../values/properties.ts";
import { type Definition, step } from "../definition.ts";
import type { Node, NodeProperties } from "../graph.ts";

/** An element's factory and properties. */
export type ElementNode = Node<string, NodeProperties>;

const isTrue = (value: unknown) => /^(true|yes|t|1)$/i.test(String(value));

/** Whether the element turns video as its orientation tag says. */
function turnsByTag({ argument, options }: ElementNode): boolean {
  const direction = String(options["video-direction"] ?? options.method);
  return argument === "videoflip" && /^(auto(matic)?|8)$/.test(direction);
}

function lengthAfter({ argument, options }: ElementNode, inputs: readonly Track[]) {
  const unlimited = ENDLESS.get(argument) ?? -1;
  const isLimited = Number(options["num-buffers"] ?? unlimited) !== unlimited ||
    Number(options["eos-after"] ?? -1) >= 0;
  if (isLimited) return undefined;
  if (ENDLESS.has(argument) || isTrue(options.loop)) return Infinity;
  if (inputs.some(({ length }) => length === Infinity)) return Infinity;
  // An element that is not static may give a lone frame a duration.
  const { length } = inputs.length === 1 ? inputs[0] : {} as Track;
  return STATIC.has(argument) ? length : length || undefined;
}

/** What a plain element makes of the lead tracks of these clips. */
export function throughElement(host: Host, node: ElementNode, inputs: readonly Clip[]): Clip {
  const { argument: factory, options } = node;
  const pads = padsOf(host, factory);
  const leads = inputs.map(leadOf);
  const lacksSound = pads.muxesSound && leads.every(({ kind }) => kind !== "audio");
  const format = formatGiven(pads, inputs);
  if (!format) return { lacksSound };
  const { kind, mediaType, codec } = format;
  // Those of its own kind make the output, as the video does and not the subtitles.
  const alike = leads.filter((lead) => lead.kind === kind);
  const tracks = (alike.length > 0 ? alike : leads).map(({ track }) => track);
  const [first = {}] = tracks;
  const [passes, isSole] = [pads.gives === "same", tracks.length === 1];
  const decodes = !codec && leads.length > 0 && (first.codec !== undefined || pads.gives === "raw");
  const clip: Clip = {
    lacksSound,
    [kind]: {
      ...isSole && { ...first, parsed: false },
      mediaType,
      codec,
      live: leads.some(({ track }) => track.live) || LIVE.has(factory) ||
        isTrue(options["is-live"]),
      length: lengthAfter(node, tracks),
      spliced: isSole ? first.spliced : passes && tracks.length > 1,
      interlaced: decodes || factory === "interlace" || tracks.some(({ interlaced }) => interlaced),
      anamorphic: decodes || tracks.some(({ anamorphic }) => anamorphic),
      guess: guessOf(first),
      ...decodes && first.live && { resizes: Boolean(host.version) },
      ...!passes && !KEEP_SIZE.has(factory) && { width: undefined, height: undefined },
      ...!STATIC.has(factory) &&
        { changes: undefined, fades: undefined, rate: passes && isSole ? first.rate : undefined },
    } satisfies Track,
  };
  return options.caps ? withCaps(clip, String(toSettings(options).caps)) : clip;
}

/** The clip with this sound beside it, unless the element has made sound itself, or muxed. */
export function withSound(clip: Clip, audio: Track | undefined): Clip {
  return clip.audio || clip.lacksSound !== undefined ? clip : { ...clip, audio };
}

/** One GStreamer element, with nothing added. */
export const element: Definition<string, NodeProperties> = step({
  argument: factory,
  options: properties as Definition<string, NodeProperties>["options"],
  hasProperties: true,
  features: [],
  needs(after, { node }) {
    const { argument, options } = node;
    const needs = STATIC.has(argument) ? after : everyFrame(after);
    const rate = argument === "capsfilter" && rateIn(String(toSettings(options).caps));
    return { ...needs, turned: after.turned || turnsByTag(node), rate: rate || needs.rate };
  },
  tracks({ host, node, input, inputs, peers }) {
    const clip = throughElement(host, node, [...inputs, ...peers]);
    return clip.video || clip.data ? withSound(clip, soundBeside(input)) : clip;
  },
  build({ host, node, input }) {
    const { argument, options } = node;
    // The source has turned the video for the sake of another branch.
    const isDone = turnsByTag(node) && input.video?.upright;
    const { method: _, ...others } = toSettings(options);
    const settings = isDone ? { ...others, "video-direction": "identity" } : toSettings(options);
    return [
      item(argument, { ...quirk(host, "flipLosesMethod")?.(argument, settings), ...settings }),
    ];
  },
});
