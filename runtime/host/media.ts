/**
 * Finds out what a media file or stream holds.
 * @module
 */
import { discover, DiscoverError } from "../../ffi/objects/discover.ts";
import { connectionFault } from "../diagnostics/connection.ts";
import { noDecoder } from "../diagnostics/unreadable.ts";
import { declaresFullRange } from "./mp4_range.ts";
import type { Location, MediaFacts } from "../plan.ts";

function fileUri(path: string): string | undefined {
  try {
    // Reading a pipe or a device would take the data that the pipeline needs.
    if (!Deno.statSync(path).isFile) return undefined;
    return `file://${Deno.realPathSync(path).split("/").map(encodeURIComponent).join("/")}`;
  } catch (error) {
    // The check of input files reports what is wrong with the path.
    if (error instanceof Deno.errors.NotCapable) throw error;
  }
}

/** The path that a `file:` URI names. */
function localPath(uri: string): string | undefined {
  const url = URL.parse(uri);
  try {
    return url?.protocol === "file:" ? decodeURIComponent(url.pathname) : undefined;
  } catch { /* It is not UTF-8, which no path in Deno can say. */ }
}

async function explain(location: Location, error: DiscoverError): Promise<string> {
  const said = error.message.replace(/\.$/, "");
  if (error.problem === "missing-plugins") {
    const format = said.replace(/^No plugin provides: | (decoder|demuxer)\b/g, "");
    const name = "path" in location ? `"${location.path}"` : location.uri;
    return `Cannot read ${name}: ${noDecoder(format)}`;
  }
  const cause = "uri" in location && await connectionFault(location.uri, said) ||
    said.replace(/^Internal data stream error.*/s, "its format cannot be read");
  return "path" in location
    ? `Cannot read "${location.path}" as video or audio: ${cause}. Check that it is whole, and a media file.`
    : `Cannot open ${location.uri}: ${cause}. Check the address, or add .fallback() to wait for it.`;
}

/** The facts, or `undefined` where the location cannot be looked at beforehand. */
export async function mediaFacts(location: Location): Promise<MediaFacts | undefined> {
  const uri = "uri" in location ? location.uri : fileUri(location.path);
  if (uri === undefined) return undefined;
  try {
    const { container, streams, duration, live } = await discover(uri);
    const video = streams.find((stream) => stream.type === "video");
    return {
      path: "path" in location ? location.path : localPath(uri),
      video: video && {
        ...video,
        anamorphic: !/^(\d+)\/\1$|^0\//.test(video.pixelAspectRatio),
        fullRange: "path" in location && /^video\/quicktime/.test(container ?? "") &&
          declaresFullRange(location.path),
      },
      audio: streams.find((stream) => stream.type === "audio")?.caps,
      duration: duration || undefined,
      live,
    };
  } catch (error) {
    if (error instanceof DiscoverError) {
      return { live: false, failure: await explain(location, error) };
    }
    throw error;
  }
}
