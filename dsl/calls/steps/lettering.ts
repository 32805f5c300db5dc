/**
 * What the calls that draw text share.
 * @module
 */
import * as z from "zod/mini";
import type { Site } from "../../compiler/model.ts";
import type { TextOptions } from "../../generated/options.ts";
import { element } from "../../launch/items.ts";
import type { Item, Scalar } from "../../launch/syntax.ts";
import { parseColor } from "../../values/color.ts";
import { about, between, color, name, optionsOf, path, side } from "../../values/schemas.ts";
import type { Node } from "../graph.ts";
import { DRAWING, endsAfterStart, offsets, position, timesOf, timing } from "./drawing.ts";

type Properties = Record<string, Scalar | undefined>;

export const FONT_FILE = /\.(ttf|otf|ttc)$/i;

/** The part of the frame's width that subtitles and boxes leave free at each side. */
export const MARGIN = 0.04;

export const textShape = () => ({
  position: about(
    position,
    "Where the text sits in the frame. By default, it is at `bottom`, or at `top-left` if `x` or `y` is given.",
  ),
  ...offsets(),
  width: about(
    side,
    "The width in pixels that the text takes up and wraps in. By default, it may be as wide as the frame.",
  ),
  align: about(
    z.enum(["left", "center", "right"]),
    "How the lines are aligned with each other. By default, they keep to the side that the text sits at.",
  ),
  size: about(
    between(1, 2048),
    "The size of the font, in pixels. By default, it is 3.75% of the frame's width.",
  ),
  color: about(color, 'The colour of the letters. The default is `"white"`.'),
  background: about(
    color,
    "The colour of a padded box behind the text, such as `#000a`. By default, there is no box.",
  ),
  font: about(
    path,
    'A font family, perhaps with a style, as in `DejaVu Serif Bold`, or the path of a .ttf, .otf or .ttc file. The default is `"Sans"`.',
  ),
  outline: about(
    z.boolean(),
    "Whether the letters get a dark edge and a shadow. By default, they do unless there is a `background`.",
  ),
  ...timing(),
  name,
});

export const textOptions = optionsOf(".text .countdown", "TextOptions", textShape)
  .check(endsAfterStart());

export const LETTERING = { ...DRAWING, pathOptions: { font: FONT_FILE } };

/** The properties that our elements have in common with `textoverlay`. */
export function stockStyle(options: TextOptions): Properties {
  const { x, y, size, font = "Sans", color, background, outline = background ? false : undefined } =
    options;
  const { position = x === undefined && y === undefined ? "bottom" : "top-left" } = options;
  const halignment = /left|right/.exec(position)?.[0] ?? "center";
  const valignment = /top|bottom/.exec(position)?.[0] ?? "center";
  const { align = halignment } = options;
  return {
    halignment,
    valignment,
    "line-alignment": align === "center" ? undefined : align,
    // The pads cannot be negative, so the distance is given as a shift from the edge.
    xpad: x === undefined ? undefined : 0,
    ypad: y === undefined ? undefined : 0,
    deltax: x && (halignment === "right" ? -x : x),
    deltay: y && (valignment === "bottom" ? -y : y),
    // With auto-resize, 18 points is the size on a frame 640 pixels wide.
    "font-desc": `${FONT_FILE.test(font) ? "" : `${font} `}${size ? `${size}px` : 18}`,
    "auto-resize": size ? false : undefined,
    color: color && parseColor(color),
    "draw-outline": outline,
    "draw-shadow": outline,
  };
}

/** One of our elements that draw text, with its `own` properties among those that all have. */
export function lettering(
  at: Site<Node<unknown, unknown>>,
  factory: string,
  options: TextOptions,
  own: Properties,
): Item[] {
  const { name, font, width, align, background } = options;
  return [
    element("videoconvert"),
    element(factory, {
      name,
      ...own,
      ...stockStyle(options),
      "font-file": font && FONT_FILE.test(font) ? at.reads(factory, font) : undefined,
      "mirror-lines": align && false,
      width,
      ...background && { background: parseColor(background), margin: MARGIN },
      ...timesOf(at, options),
    }),
  ];
}
