import * as z from "zod/mini";
import type { Slide } from "../../generated/options.ts";
import { about, duration, fit, length, movingRate, named } from "../../values/schemas.ts";
import { optionsOf, path, side } from "../../values/schemas.ts";
import { formatFraction, type Fraction, framesIn, parseDuration } from "../../values/time.ts";
import { source } from "../definition.ts";
import { resizedStill, stillElement, stillOptions, stillRate, stillTracks } from "./stills.ts";

const slide = named(
  "Slide",
  "One picture of `src.slides`.",
  z.strictObject({
    image: about(path, "A PNG or JPEG file."),
    duration: about(length, "How long it is shown."),
  }),
);

/** The frame at which each slide ends, rounded from the exact time so that errors do not add up. */
function endsOf(slides: readonly Slide[], rate: Fraction): number[] {
  let elapsed = 0n;
  return slides.map(({ duration }) => framesIn(elapsed += parseDuration(duration)!, rate));
}

/** Pictures in turn. */
export const slides = source({
  argument: z.array(slide).check(z.minLength(1)),
  path: "image",
  options: optionsOf("src.slides", "SlidesOptions", () => ({
    fps: about(movingRate, "Frames a second. By default what the chain asks for, or 25."),
    width: about(side, "The width of the show. By default, the first slide's."),
    height: about(side, "The height of the show. By default, the first slide's."),
    fit: about(fit, "How a slide fills a frame of another shape. `contain` by default."),
    crossfade: about(duration, "How long each change takes. It adds nothing to the length."),
    loop: about(z.boolean(), "Starts again after the last slide, for ever."),
    ...stillOptions(),
  })),
  features: [],
  resized: resizedStill,
  size({ node: { argument: slides, options }, picture, scaled }) {
    const [first] = slides.map((slide) =>
      picture("slideshowsrc", slide.image, options.maxPixels, slide)
    );
    return scaled(first, options);
  },
  tracks(at) {
    const frames = endsOf(at.node.argument, stillRate(at.node, at.needs)).at(-1)!;
    return stillTracks(at, at.node.options.loop ? Infinity : frames || 1, "contain");
  },
  build(at) {
    const { argument: slides, options: { crossfade, loop } } = at.node;
    const rate = at.output.video!.rate!;
    const fps = formatFraction(rate);
    const entries = endsOf(slides, rate).map((end, index, ends) => {
      const [slide, count] = [slides[index], end - (ends[index - 1] ?? 0)];
      if (count === 0) {
        const message = `Slide ${index + 1} lasts ${slide.duration}, less than one frame at ` +
          `${fps} frames a second. Raise fps, or show it for longer.`;
        at.refuse(message, "duration", slide);
      }
      const path = at.reads("slideshowsrc", slide.image, slide);
      return `${count}:${path.replace(/[%;\p{Cc}]/gu, encodeURIComponent)}`;
    });
    return stillElement(at, "slideshowsrc", {
      slides: entries.join(";"),
      fps,
      crossfade: crossfade && framesIn(parseDuration(crossfade)!, rate),
      loop,
    });
  },
});
