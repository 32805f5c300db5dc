import * as z from "zod/mini";
import { padsOf } from "../../compiler/pads.ts";
import { join, through } from "../../compiler/ports.ts";
import { leadOf, soundBeside } from "../../compiler/tracks.ts";
import { element } from "../../launch/items.ts";
import { toSettings } from "../../values/properties.ts";
import { nesting, step } from "../definition.ts";
import { type ElementNode, throughElement, withSound } from "../plain/element.ts";

/** Several chains into one element, each through a queue. */
export const merge = step({
  ...nesting("inputs"),
  options: z.custom<{ readonly into: ElementNode }>(),
  features: [],
  dropsSound: "src.merge keeps one sound at most, and only one that starts with the video",
  needs: ({ live, audio, restarts }) => ({ live, audio, restarts }),
  tracks({ host, node: { options: { into } }, inputs, peers }) {
    // An element that hands its inputs on as they are shows one at a time, and the first first.
    const inTime = padsOf(host, into.argument).gives === "same" ? inputs.slice(0, 1) : inputs;
    const [asked, found] = ["asked", "found"]
      .map((basis) => inTime.map(soundBeside).find((sound) => sound?.source?.basis === basis));
    return withSound(throughElement(host, into, [...inputs, ...peers]), asked ?? found);
  },
  build({ node: { argument: chains, options: { into } }, inputs, output, fromEach, ...at }) {
    const name = String(into.options.name ?? at.name(into.argument));
    const properties = { name, ...toSettings(into.options) };
    // A pad must have a name for its properties to be set, and then so must the others.
    const named = chains.some(({ pad = {} }) => Object.keys(pad).some((key) => key !== "name"));
    const links = chains.map((chain, index) => {
      const { name: pad = named ? `sink_${index}` : null, ...own } = toSettings(chain.pad ?? {});
      for (const key in own) Object.assign(properties, { [`${pad}::${key}`]: own[key] });
      const from = through(fromEach[index][leadOf(inputs[index]).kind], element("queue"));
      return { from, pad: pad?.toString(), byName: true };
    });
    const { vertex } = join(element(into.argument, properties), ...links);
    return {
      audio: fromEach.find((_, index) => inputs[index].audio === output.audio)?.audio,
      [leadOf(output).kind]: { vertex: { ...vertex, origin: into } },
    };
  },
});
