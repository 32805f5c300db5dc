import { everyFrame } from "../../compiler/model.ts";
import { leadOf, soundBeside } from "../../compiler/tracks.ts";
import type { Item, Line } from "../../launch/syntax.ts";
import { properties } from "../../values/element_schemas.ts";
import { toSettings } from "../../values/properties.ts";
import { type Definition, nesting, step } from "../definition.ts";
import type { Graph, NodeProperties } from "../graph.ts";
import { withSound } from "./element.ts";

/** Chains as one element. Its `type` is its factory. */
export const bin: Definition<Graph, NodeProperties> = step({
  ...nesting("chains"),
  options: properties as Definition<Graph, NodeProperties>["options"],
  hasProperties: true,
  features: [],
  needs: everyFrame,
  tracks({ input, peers }) {
    // GStreamer makes the first output that is left open the bin's own.
    const { kind, track } = leadOf(peers.find((end) => end.video || end.audio || end.data) ?? {});
    const live = track.live || leadOf(input).track.live;
    return withSound({ [kind]: { ...track, live } }, soundBeside(input));
  },
  build({ node, input, output, from }) {
    const { type = "bin", ...properties } = toSettings(node.options);
    const fill = (chains: readonly Line[]): Item => ({
      kind: "bin",
      type: `${type}`,
      properties,
      chains,
    });
    const lead = from[leadOf(input).kind];
    const vertex = {
      item: fill([]),
      inputs: lead ? [{ from: lead }] : [],
      inside: { ends: [], fill },
    };
    return { audio: from.audio, [leadOf(output).kind]: { vertex } };
  },
});
