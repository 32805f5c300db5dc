import { fileFormat } from "../../codecs/formats.ts";
import { element } from "../../launch/items.ts";
import { about, between, length, optionsOf, path, that } from "../../values/schemas.ts";
import { milliseconds, parseDuration } from "../../values/time.ts";
import { sink } from "../definition.ts";
import { encodePicture } from "./picture.ts";
import { spared } from "./spared.ts";

const NUMBER = "{n}";
/** A live run has no length to go by. Nine digits hold a year of every frame. */
const DIGITS = { least: 6, live: 9 };

function formatOf(pattern: string): "png" | "jpeg" | undefined {
  const format = fileFormat(pattern);
  return format && "picture" in format ? format.picture : undefined;
}

const isNumbered = (pattern: string) => /\{n\}[^/]*$/.test(pattern);

const pattern = that(
  that(path, formatOf, "must end in .png, .jpg or .jpeg"),
  (value) => isNumbered(value) || !value.includes(NUMBER),
  `must have ${NUMBER} in the name of the file, not of a folder`,
);

/** A picture every so often. */
export const pictures = sink({
  argument: pattern,
  path: true,
  options: optionsOf("sink.pictures", "PicturesOptions", () => ({
    every: about(
      that(length, (value) => milliseconds(value) >= 1, "must be at least 1ms"),
      'The time from one picture to the next. The default is `"1s"`.',
    ),
    quality: about(
      between(0, 100),
      "The quality of a JPEG. Higher is better. The default is `90`.",
    ),
  })),
  features: [
    { name: "Pictures every so often", example: "{n}.png" },
    { name: "Pictures every so often", example: "{n}.jpg" },
  ],
  takes: ({ node }) => ({
    video: "raw",
    progressive: true,
    takesHeld: true,
    opaque: formatOf(node.argument) === "jpeg",
  }),
  build(at) {
    const { argument: pattern, options: { every = "1s", quality } } = at.node;
    const { live, length = 0 } = at.input.video!;
    const numbered = isNumbered(pattern);
    if (length === Infinity && !live && (numbered || at.alone)) {
      at.refuse(
        `The source never ends, so "${pattern}" would be written without a pause, for ever. Give ` +
          `the source a length (duration: "10s"), or pace it by the clock with live: true.`,
      );
    }
    const count = length < Infinity ? Math.ceil(length / milliseconds(every)) : 0;
    const digits = live ? DIGITS.live : String(count).length;
    return [
      element("picturetimer", { interval: String(parseDuration(every)) }),
      ...encodePicture(at.input.video!, formatOf(pattern)!, { quality }),
      ...spared(at, "picturefilesink", {
        location: at.writes("picturefilesink", pattern, numbered && !live ? "series" : "ongoing"),
        digits: numbered && digits > DIGITS.least ? digits : undefined,
        append: numbered && live || undefined,
      }),
    ];
  },
});
