/**
 * Finds out what a picture is from its header, with the code that will later decode it.
 * @module
 */
import { cString, OutPointer, takeError } from "../../ffi/core/memory.ts";
import { GstError } from "../../ffi/mod.ts";
import { ownPlugin } from "../../ffi/symbols/own_plugin.ts";
import type { Host, PictureFacts } from "../plan.ts";
import { loadOwnPlugin, ownPluginPath } from "../plugin/load.ts";

/** Answers for each picture once. Without our plugin there is none, and the check says why. */
export async function pictureReader(): Promise<Host["picture"] | undefined> {
  if (await loadOwnPlugin()) return undefined;
  let measure;
  try {
    measure = ownPlugin(await ownPluginPath()).gstpipe_picture_size;
  } catch (error) {
    if (error instanceof GstError) return undefined;
    throw error;
  }
  if (!measure) return undefined;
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
