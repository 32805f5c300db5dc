import { has } from "../../compiler/pads.ts";
import type { TextOptions } from "../../generated/options.ts";
import { element } from "../../launch/items.ts";
import { parseColor } from "../../values/color.ts";
import { escapeMarkup } from "../../values/markup.ts";
import { text as words } from "../../values/schemas.ts";
import { step } from "../definition.ts";
import { FONT_FILE, LETTERING, lettering, stockStyle, textOptions } from "./lettering.ts";

/** An option that the stock `textoverlay` cannot follow, if there is one. */
function beyondStock(options: TextOptions): string | undefined {
  if (FONT_FILE.test(options.font ?? "")) return "font";
  return (["start", "end", "fade", "background", "width"] as const).find((key) => options[key]);
}

/** Draws plain text, never markup: with `textoverlay` if there is no plugin, or its text pad is used. */
export const text = step({
  argument: words,
  options: textOptions,
  steers: { argument: "text" },
  features: [{
    name: "Text and logos",
    example: "a",
    library: ["libpangocairo-1.0.so.0", "libpangocairo-1.0-0"],
  }],
  ...LETTERING,
  build(at) {
    const { argument: text, options } = at.node;
    const [beyond, isFed] = [beyondStock(options), at.peers.length > 0];
    if (!isFed && (beyond || has(at.host, "drawtext"))) {
      return lettering(at, "drawtext", options, { text });
    }
    if (beyond) {
      at.refuse(
        `Text that another chain leads into cannot have this "${beyond}". ` +
          "Leave it out, or use .subtitles().",
        beyond,
      );
    }
    const { name, color = "white" } = options;
    if (at.host.version && !parseColor(color)!.startsWith("0xff")) {
      at.warn(
        "GStreamer's textoverlay draws a colour with alpha too dark. It is used without " +
          "gstpipe's plugin, and for text that another chain leads into.",
      );
    }
    if (name) at.notes.plainText.push(name);
    return [
      element("videoconvert"),
      element("textoverlay", { name, text: escapeMarkup(text), ...stockStyle(options) }),
    ];
  },
});
