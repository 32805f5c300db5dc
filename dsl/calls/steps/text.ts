import * as z from "zod/mini";
import { element } from "../../launch/items.ts";
import { parseColor } from "../../values/color.ts";
import { escapeMarkup } from "../../values/markup.ts";
import { about, between, color, name, optionsOf, path } from "../../values/schemas.ts";
import { text as words } from "../../values/schemas.ts";
import { step } from "../definition.ts";
import { DRAWING, offsets, position } from "./drawing.ts";

/** Draws plain text, never markup. */
export const text = step({
  argument: words,
  options: optionsOf(".text", "TextOptions", () => ({
    position: about(position, "Where it sits: `bottom`, or `top-left` if `x` or `y` is given."),
    ...offsets(),
    size: about(
      between(1, 2048),
      "The font's size in pixels. By default it grows with the frame's width.",
    ),
    color: about(color, "White by default."),
    font: about(path, "A font family, perhaps with a style: `DejaVu Serif Bold`."),
    outline: about(z.boolean(), "Draws a dark edge and shadow round the letters. On by default."),
    name,
  })),
  features: [{ name: "Text and logos", example: "a" }],
  ...DRAWING,
  build({ node, notes }) {
    const { x, y, size, font, color, outline, name } = node.options;
    const { position = x === undefined && y === undefined ? "bottom" : "top-left" } = node.options;
    const halignment = /left|right/.exec(position)?.[0] ?? "center";
    const valignment = /top|bottom/.exec(position)?.[0] ?? "center";
    if (name) notes.plainText.push(name);
    const overlay = element("textoverlay", {
      name,
      text: escapeMarkup(node.argument),
      halignment,
      valignment,
      "line-alignment": halignment === "center" ? undefined : halignment,
      // The pads cannot be negative, so the distance is given as a shift from the edge.
      xpad: x === undefined ? undefined : 0,
      ypad: y === undefined ? undefined : 0,
      deltax: x && (halignment === "right" ? -x : x),
      deltay: y && (valignment === "bottom" ? -y : y),
      // With auto-resize, 18 points is the size on a frame 640 pixels wide.
      "font-desc": `${font ?? "Sans"} ${size ? `${size}px` : 18}`,
      "auto-resize": size ? false : undefined,
      color: color && parseColor(color),
      "draw-outline": outline,
      "draw-shadow": outline,
    });
    return [element("videoconvert"), overlay];
  },
});
