import { element } from "../../launch/items.ts";
import { about, between, name, optionsOf, path, side } from "../../values/schemas.ts";
import { step } from "../definition.ts";
import { DRAWING, offsets, position } from "./drawing.ts";

/** Draws a picture over the video. */
export const overlay = step({
  argument: path,
  path: true,
  options: optionsOf(".overlay", "OverlayOptions", () => ({
    position: about(position, "Where it sits. `top-left` by default."),
    ...offsets(),
    width: about(side, "Scales it to this width. Alone, it keeps the shape."),
    height: about(side, "Scales it to this height. Alone, it keeps the shape."),
    opacity: about(between(0, 1), "From 0, unseen, to 1, the default."),
    name,
  })),
  features: [{ name: "Text and logos", example: "a.png" }],
  ...DRAWING,
  size({ node: { argument, options }, picture, scaled }, before) {
    scaled(picture("imageoverlay", argument), options);
    return before;
  },
  build: ({ node, reads }) => [
    element("videoconvert"),
    element("imageoverlay", { location: reads("imageoverlay", node.argument), ...node.options }),
  ],
});
