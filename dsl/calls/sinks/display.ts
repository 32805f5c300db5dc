import { through } from "../../compiler/ports.ts";
import { element } from "../../launch/items.ts";
import { sink } from "../definition.ts";
import { fake } from "./fake.ts";

/** A window, and the speakers. */
export const display = sink({
  argument: fake.argument,
  features: [{
    name: "Display",
    example: {},
    hidden: [["xvimagesink", "ximagesink", "glimagesink", "waylandsink", "kmssink"]],
  }],
  takes: () => ({ video: "raw", audio: "raw", paced: true }),
  build({ node: { argument: { name, sync } }, input: { video, audio }, from }) {
    const screen = [
      element("videoconvert"),
      element("videoscale"),
      element("autovideosink", { name, sync }),
    ];
    const speakers = [
      element("audioconvert"),
      element("audioresample"),
      element("autoaudiosink", { name: video ? undefined : name, sync }),
    ];
    return {
      ends: [
        ...video ? [through(from.video, ...screen)] : [],
        ...audio ? [through(from.audio, ...speakers)] : [],
      ],
    };
  },
});
