/**
 * Lowers `.text` and `.overlay`.
 * @module
 */
import { parseColor } from "../values/color.ts";
import type { NodeOf, StepNode } from "../calls/graph.ts";
import type { Item } from "../launch/syntax.ts";
import { escapeMarkup } from "../values/markup.ts";
import type { Context } from "./context.ts";
import { element, filter } from "./items.ts";
import type { Lowered, Stream } from "./stream.ts";

/** Puts `drawer` behind what it needs. On pixels that are not square, its work would be stretched. */
function drawWith(drawer: Item, stream: Stream): Lowered {
  const items = [element("videoconvert"), drawer];
  if (!stream.anamorphic) return { items, stream: { ...stream, media: "video" } };
  const { height } = stream;
  return {
    items: [
      element("videoscale", { method: "bilinear2" }),
      filter({ height, pixelAspectRatio: 1 }),
      ...items,
    ],
    stream: { ...stream, anamorphic: false, width: undefined },
  };
}

/** Draws with `textoverlay`. */
export function lowerText(
  context: Context,
  node: NodeOf<StepNode, "text">,
  stream: Stream,
): Lowered {
  const { x, y, size, font, color, outline, name } = node.options;
  const { position = x === undefined && y === undefined ? "bottom" : "top-left" } = node.options;
  const halignment = /left|right/.exec(position)?.[0] ?? "center";
  const valignment = /top|bottom/.exec(position)?.[0] ?? "center";
  if (name) context.notes.plainText.push(name);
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
  return drawWith(overlay, stream);
}

/** Draws with our `imageoverlay`. */
export function lowerOverlay(
  context: Context,
  node: NodeOf<StepNode, "overlay">,
  stream: Stream,
): Lowered {
  const location = context.input(node, "imageoverlay", node.argument);
  return drawWith(element("imageoverlay", { location, ...node.options }), stream);
}
