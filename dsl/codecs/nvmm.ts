/**
 * Jetson's `nvv4l2decoder` outranks every other decoder, and gives frames only in NVMM memory,
 * which no stock filter reads.
 * @module
 */
import type { Site } from "../compiler/model.ts";
import { has } from "../compiler/pads.ts";
import { element, filter } from "../launch/items.ts";
import type { Item } from "../launch/syntax.ts";

/** What its sink pad takes. */
const DECODED = /^(image\/jpeg|video\/(x-h26[45]|mpeg|x-divx|x-av1|x-vp[89]))(,|$)/;

/**
 * What must follow a `decodebin` for its video to be in ordinary memory: nothing, on a machine with
 * no such decoder. `stored` is the caps of the coded video, if they are known.
 */
export function afterVideoDecoder(
  { host, warn }: Pick<Site<unknown>, "host" | "warn">,
  stored?: string,
): Item[] {
  if (!host.pads("nvv4l2decoder")) return [];
  if (has(host, "nvmmdownload")) return [element("nvmmdownload")];
  // nvvidconv passes the usual formats of other decoders, but not all.
  if (stored && !DECODED.test(stored)) return [];
  if (!stored) {
    warn(
      "Without gstpipe's plugin, nvvidconv has to guess the colours of video that is not looked " +
        'at beforehand. "gstpipe doctor" says how to get the plugin.',
    );
  }
  const colorimetry = /colorimetry=\(string\)"?([\w:-]+)/.exec(stored ?? "")?.[1];
  // It forgets the colorimetry, and stretches the picture to any size that is offered from further
  // on. typefind stops the offer.
  return [element("nvvidconv"), filter({ colorimetry }), element("typefind")];
}
