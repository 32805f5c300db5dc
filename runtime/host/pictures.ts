/**
 * Finds out what a picture is from its header, which ones a folder has, and whether subtitles can be
 * drawn, with the code that will later read them.
 * @module
 */
import { cString, OutPointer, takeError, takeString } from "../../ffi/core/memory.ts";
import { GstError } from "../../ffi/mod.ts";
import { type OwnPlugin, ownPlugin } from "../../ffi/symbols/own_plugin.ts";
import type { Host, PictureFacts } from "../plan.ts";
import { loadOwnPlugin, ownPluginPath } from "../plugin/load.ts";

/** The part of a host that answers about pictures and subtitles. */
export type PictureReader = Partial<Pick<Host, "picture" | "folder" | "subtitlesFault">>;

/** Answers each question once. Without our plugin there are no answers, and the check says why. */
export async function pictureReader(): Promise<PictureReader> {
  if (await loadOwnPlugin()) return {};
  try {
    const plugin = ownPlugin(await ownPluginPath());
    const { gstpipe_picture_size: measure, gstpipe_picture_folder: list } = plugin;
    const check = plugin.gstpipe_subtitles_check;
    return {
      ...measure && { picture: measurer(measure) },
      ...list && { folder: lister(list) },
      ...check && { subtitlesFault: checker(check) },
    };
  } catch (error) {
    if (error instanceof GstError) return {};
    throw error;
  }
}

function lister(list: NonNullable<OwnPlugin["gstpipe_picture_folder"]>): Host["folder"] {
  const known = new Map<string, string[] | { failure: string }>();
  return (path) =>
    known.getOrInsertComputed(path, () => {
      const out = new OutPointer();
      return takeString(list(cString(path), out))?.split("/") ?? { failure: takeError(out)!.text };
    });
}

function checker(check: NonNullable<OwnPlugin["gstpipe_subtitles_check"]>): Host["subtitlesFault"] {
  const known = new Map<string, string | undefined>();
  return (path) =>
    known.getOrInsertComputed(path, () => {
      const out = new OutPointer();
      check(cString(path), out);
      const error = takeError(out);
      return error?.domain.includes("stream") ? error.text : undefined;
    });
}

function measurer(measure: NonNullable<OwnPlugin["gstpipe_picture_size"]>): Host["picture"] {
  const known = new Map<string, PictureFacts | undefined>();
  return (path, maxPixels = 0) =>
    known.getOrInsertComputed(`${maxPixels} ${path}`, () => {
      const [size, out] = [new Int32Array(2), new OutPointer()];
      measure(cString(path), BigInt(maxPixels), size, out);
      const error = takeError(out);
      if (!error) return { width: size[0], height: size[1] };
      // The check of input files reports what is wrong with the path.
      return error.domain.includes("stream") ? { failure: error.text } : undefined;
    });
}
