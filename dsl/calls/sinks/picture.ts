/**
 * The encoder of a PNG or a JPEG, and the writer of `sink.file` for one.
 * @module
 */
import type { Site } from "../../compiler/model.ts";
import { has } from "../../compiler/pads.ts";
import { quirk } from "../../compiler/quirks.ts";
import type { Track } from "../../compiler/tracks.ts";
import type { FileOptions } from "../../generated/options.ts";
import { element, filter } from "../../launch/items.ts";
import type { Item } from "../../launch/syntax.ts";
import type { Node } from "../graph.ts";

/** Turns raw frames into pictures with square pixels. A `snapshot` ends the stream after one. */
export function encodePicture(
  video: Track,
  format: "png" | "jpeg",
  { quality = 90, snapshot }: { quality?: number; snapshot?: true },
): Item[] {
  return [
    // At 8 bits the converter is off by several levels, and ignores a change of range alone.
    ...video.drawnToOrder ? [] : [
      element("videoconvert"),
      element("videoscale"),
      filter({ format: "ARGB64", pixelAspectRatio: 1 }),
    ],
    element("videoconvert"),
    ...format === "png" ? [element("pngenc", { snapshot })] : [
      // JPEG is full-range BT.601, and jpegenc does not ask for that by itself.
      filter("video/x-raw,format=I420,colorimetry=1:4:7:1"),
      element("jpegenc", { snapshot, quality: Math.round(quality) }),
    ],
  ];
}

/** Writes the first frame. */
export function buildPicture(at: Site<Node<string, FileOptions>>, format: "png" | "jpeg"): Item[] {
  const { argument: path, options: { quality, ...others } } = at.node;
  for (const key of Object.keys(others)) {
    at.refuse(`"${key}" is for videos, and "${path}" is a picture. Leave it out.`, key);
  }
  // The encoder ends the stream after one frame, and a tee would pass that on to the other sinks.
  const shield = element("errorignore", {
    "ignore-eos": true,
    "ignore-error": false,
    "ignore-notnegotiated": false,
    "convert-to": "ok",
  });
  // A shielded branch needs an end of its own. And decoders and queues let a few frames follow the
  // end, each of which would be appended to the file.
  const limit = element("imagefreeze", { "num-buffers": 1 });
  const stock = at.alone ? quirk(at.host, "freezeHasNoLimit") ?? [limit] : [shield, limit];
  const own = quirk(at.host, "branchCannotEnd");
  const needsOwn = own && (!at.alone || (stock.length === 0 && has(at.host, own)));
  if (!needsOwn && stock.length === 0) {
    at.warn(
      `"${path}" may hold a few more pictures after the first. To hold only one, it needs ` +
        "gstpipe's plugin, or GStreamer 1.16 or later.",
    );
  }
  return [
    ...needsOwn ? [element(own)] : stock,
    ...encodePicture(at.input.video!, format, { quality, snapshot: true }),
    element("filesink", { location: at.writes("filesink", path, "replace") }),
  ];
}
