/**
 * The audio that travels beside a chain's video, and its way into each sink that takes it.
 * @module
 */
import type { AudioCodec, Container } from "../codecs/formats.ts";
import type { Item } from "../launch/syntax.ts";
import type { Context } from "./context.ts";
import { element, filter, ref } from "./items.ts";

interface Taker {
  /** The codecs that it takes, or `undefined` for raw audio. */
  readonly accepts?: Container["audio"];
  readonly items: readonly Item[];
}

const ENCODERS = {
  aac: [
    { factories: ["avenc_aac"], properties: { bitrate: 192_000, "aac-coder": "fast" } },
    { factories: ["fdkaacenc"], properties: { bitrate: 192_000 } },
    { factories: ["voaacenc"], properties: { bitrate: 192_000 } },
  ],
  opus: [{ factories: ["opusenc"], properties: { bitrate: 128_000, complexity: 5 } }],
};

/** Takes raw audio to `codec`, at a rate and a channel count that every player has. */
export function encodeAudio(context: Context, codec: keyof typeof ENCODERS): Item[] {
  const { factories, properties } = context.host.choose(ENCODERS[codec]) ?? ENCODERS[codec][0];
  return [
    element("audioconvert"),
    element("audioresample"),
    filter({ rate: codec === "aac" ? [48000, 44100] : 48000, channels: { min: 1, max: 2 } }),
    element(factories[0], properties),
  ];
}

/** Leads to each of `ends`, through a tee if there are several. */
function share(context: Context, ends: readonly (() => readonly Item[])[]): readonly Item[] {
  if (ends.length === 1) return ends[0]();
  const name = context.name("sound");
  for (const end of ends) context.line(() => [ref(name), element("queue"), ...end()]);
  return [element("tee", { name })];
}

/** Audio whose lines are written once every sink has said what it takes. */
export class Sound {
  readonly #takers: Taker[] = [];

  /**
   * `open` gives the start of the line: packets as they are if `copied`, or else raw audio.
   * `codec` is what those packets are, where that is known.
   */
  constructor(context: Context, open: (copied: boolean) => readonly Item[], codec?: AudioCodec) {
    context.later(() => {
      const takers = this.#takers;
      const copied = codec !== undefined && takers.every(({ accepts }) => accepts?.includes(codec));
      const groups = Map.groupBy(takers, ({ accepts }) => copied ? undefined : accepts?.[0]);
      const ends = [...groups].map(([wanted, group]) => () => [
        ...wanted ? encodeAudio(context, wanted) : [],
        ...share(context, group.map(({ items }) => () => items)),
      ]);
      const start = open(copied);
      const unheard = () => [element("fakesink", { async: false })];
      context.line(() => [
        ...start,
        element("queue"),
        ...share(context, ends.length > 0 ? ends : [unheard]),
      ]);
    });
  }

  /** Leads the audio into `items`, in one of the codecs that they accept, or else raw. */
  leadTo(items: readonly Item[], accepts?: Container["audio"]): void {
    this.#takers.push({ accepts, items });
  }
}
