import * as z from "zod/mini";
import type { Setting, Site } from "../../compiler/model.ts";
import { withLead } from "../../compiler/tracks.ts";
import type { Slide, SlidesOptions } from "../../generated/options.ts";
import { about, duration, fit, length, movingRate, named } from "../../values/schemas.ts";
import { optionsOf, path, side, text } from "../../values/schemas.ts";
import { formatFraction, type Fraction, framesIn, parseDuration } from "../../values/time.ts";
import { source } from "../definition.ts";
import type { Node } from "../graph.ts";
import { folderSlides, framesEach, picturesIn } from "./slide_folder.ts";
import { resizedStill, stillElement, stillOptions, stillRate, stillTracks } from "./stills.ts";

const slide = named(
  "Slide",
  "A slide is one picture of `src.slides`.",
  z.strictObject({
    image: about(path, "The path of the slide's picture."),
    duration: about(length, "How long the slide is shown."),
    text: z.optional(
      about(
        text,
        "A caption to draw at the bottom, which comes and goes with the slide. By default, there is none.",
      ),
    ),
  }),
);

/** The frame at which each slide ends, rounded from the exact time so that errors do not add up. */
function endsOf(slides: readonly Slide[], rate: Fraction): number[] {
  let elapsed = 0n;
  return slides.map(({ duration }) => framesIn(elapsed += parseDuration(duration)!, rate));
}

/** The property that has slideshowsrc show a list. */
function listedSlides(at: Site<Node<unknown, SlidesOptions>>, slides: readonly Slide[]) {
  const rate = at.output.video!.rate!;
  const fps = formatFraction(rate);
  if (at.node.options.duration) {
    at.refuse('"duration" is for a folder. In a list, each slide has its own.', "duration");
  }
  const entries = endsOf(slides, rate).map((end, index, ends) => {
    const [slide, count] = [slides[index], end - (ends[index - 1] ?? 0)];
    if (count === 0) {
      const message = `Slide ${index + 1} lasts ${slide.duration}, less than one frame at ` +
        `${fps} frames a second. Raise fps, or show it for longer.`;
      at.refuse(message, "duration", slide);
    }
    const path = at.reads("slideshowsrc", slide.image, slide);
    const words = slide.text ? `,${slide.text.replace(/[%;:\p{Cc}]/gu, encodeURIComponent)}` : "";
    return `${count}${words}:${path.replace(/[%;\p{Cc}]/gu, encodeURIComponent)}`;
  });
  return { slides: entries.join(";") };
}

/** The frames in one pass, if they are known. */
function framesOf(at: Setting<Node<string | readonly Slide[], SlidesOptions>>): number | undefined {
  const [{ argument }, rate] = [at.node, stillRate(at.node, at.needs)];
  if (typeof argument !== "string") return endsOf(argument, rate).at(-1) || 1;
  return Math.round(picturesIn(at, argument).length * framesEach(at.node, rate)) || undefined;
}

/** Pictures in turn. */
export const slides = source({
  argument: z.union(
    [z.array(slide).check(z.minLength(1)), path],
    "must be a folder or a list of slides",
  ),
  path: "image",
  options: optionsOf("src.slides", "SlidesOptions", () => ({
    duration: about(
      length,
      'How long each picture of a folder is shown. In a list, each slide has its own. The default is `"5s"`.',
    ),
    fps: about(
      movingRate,
      "The frame rate. By default, it is the rate that a later step asks for, or else 25.",
    ),
    width: about(
      side,
      "The width of the video, in pixels. By default, it follows from the first slide.",
    ),
    height: about(
      side,
      "The height of the video, in pixels. By default, it follows from the first slide.",
    ),
    fit: about(fit, 'How a slide fills a frame of another shape. The default is `"contain"`.'),
    crossfade: about(
      duration,
      'How long each slide takes to fade into the next. It adds nothing to the length. The default is `"0s"`.',
    ),
    loop: about(
      z.boolean(),
      "Whether it starts again after the last slide, for ever. The default is `false`.",
    ),
    ...stillOptions(),
  })),
  features: [],
  resized: resizedStill,
  size(at) {
    const { node: { argument: slides, options }, picture, scaled } = at;
    const [first] = typeof slides === "string"
      ? picturesIn(at, slides).map((path) => picture("slideshowsrc", path, options.maxPixels))
      : slides.map((slide) => picture("slideshowsrc", slide.image, options.maxPixels, slide));
    return scaled(first, options);
  },
  tracks(at) {
    const { loop, crossfade } = at.node.options;
    const clip = stillTracks(at, loop ? Infinity : framesOf(at), "contain");
    return crossfade && parseDuration(crossfade) ? withLead(clip, { fades: true }) : clip;
  },
  build(at) {
    const { argument: slides, options: { crossfade, loop } } = at.node;
    const rate = at.output.video!.rate!;
    return stillElement(at, "slideshowsrc", {
      ...typeof slides === "string" ? folderSlides(at, slides) : listedSlides(at, slides),
      fps: formatFraction(rate),
      crossfade: crossfade && framesIn(parseDuration(crossfade)!, rate),
      loop,
    });
  },
});
