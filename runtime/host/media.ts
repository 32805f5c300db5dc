/**
 * Finds out what a media file or stream holds.
 * @module
 */
import { version } from "../../ffi/core/init.ts";
import { cString, type Pointer, takeString } from "../../ffi/core/memory.ts";
import { discover, DiscoverError, discoverWith } from "../../ffi/objects/discover.ts";
import { type OwnPlugin, ownPlugin } from "../../ffi/symbols/own_plugin.ts";
import { Bytes } from "../containers/bytes.ts";
import { undeclaredLength } from "../containers/matroska.ts";
import { mp4Tracks } from "../containers/mp4.ts";
import { fragmentedLength } from "../containers/mp4_fragments.ts";
import { contentsOf } from "../containers/mod.ts";
import { isInstalled, ownPluginPath } from "../plugin/load.ts";
import { isNut } from "../containers/mod.ts";
import { connectionFault } from "../diagnostics/connection.ts";
import { isRefusedLogin, refusedLogin, withLogin } from "../diagnostics/login.ts";
import { noDecoder } from "../diagnostics/unreadable.ts";
import type { Location, MediaFacts } from "../plan.ts";
import { samplesOf, soundFacts } from "./sound.ts";

/** What is live over HTTP unless it has a length, though no clock paces its source. */
const BROADCASTS = /^multipart\/|x-hls|dash\+xml/;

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

async function own(): Promise<OwnPlugin | undefined> {
  return await isInstalled("mediadecodebin") ? ownPlugin(await ownPluginPath()) : undefined;
}

/** The cause and the cure, where a server refused the login or is not one to trust. */
async function refusal(uri: string, error: DiscoverError, tls?: string) {
  if (isRefusedLogin(error)) return refusedLogin(uri, error.message);
  const find = error.problem === "error" && (await own())?.gstpipe_trust_fault;
  const fault = find && takeString(await find(cString(uri), tls ? cString(tls) : null));
  return fault && `Cannot open ${uri}: ${fault}`;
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
    : `Cannot open ${location.uri}: ${cause}.`;
}

/** Before 1.20, the demuxer says nothing of the alpha of VP8 and VP9. */
function hasUnreadAlpha(path?: string, caps = ""): boolean {
  if (!path || version().minor >= 20 || !/^video\/x-vp[89]/.test(caps)) return false;
  return contentsOf(path).hasAlpha ?? false;
}

function refusedNut(name: string): MediaFacts {
  const cause = "it is NUT, which GStreamer never reads to its end";
  return { live: false, failure: `Cannot read "${name}": ${cause}. Remux it to Matroska first.` };
}

/** What a container's own structure says that GStreamer does not, or only guesses. */
function indexFacts(path: string, container: string): Partial<MediaFacts> {
  using bytes = new Bytes(path);
  const isMp4 = /quicktime|x-m4a/.test(container);
  const duration = isMp4
    ? fragmentedLength(bytes)
    : /matroska|webm/.test(container) && undeclaredLength(bytes);
  const isSpliced = isMp4 &&
    mp4Tracks(bytes).some(({ edits }) => edits.filter(({ start }) => start >= 0).length > 1);
  return { ...duration && { duration }, ...isSpliced && { isSpliced } };
}

/** What makes a discoverer see media as our decoders do, if the plugin can be had. */
async function preparer(location: Location) {
  const { mended = false, tls, latency = -1 } = location;
  const prepare = (mended || "uri" in location) && (await own())?.gstpipe_prepare_discoverer;
  if (!prepare) return undefined;
  return (discoverer: Pointer) => prepare(discoverer, +mended, tls ? cString(tls) : null, latency);
}

/** The facts, or `undefined` where the location cannot be looked at beforehand. */
export async function mediaFacts(location: Location): Promise<MediaFacts | undefined> {
  const uri = "uri" in location ? withLogin(location.uri) : fileUri(location.path);
  if (uri === undefined) return undefined;
  const path = "path" in location ? location.path : localPath(uri);
  try {
    const prepare = await preparer(location);
    const info = await discoverWith(uri, { prepare });
    const { container = "", streams, duration, live } = info;
    if (container.includes("av-nut")) return refusedNut(path ?? uri);
    const video = streams.find((stream) => stream.type === "video");
    const audioTracks = streams.filter(({ type }) => type === "audio")
      .map(({ caps, tags }) => ({ caps, language: tags["language-code"]?.toString() }));
    const isMisread = path && location.mended && !prepare && /^video\/quicktime/.test(container);
    const faults = isMisread ? (await import("./mp4_faults.ts")).mp4Faults(path) : undefined;
    const isUntagged = video && (video.orientation ?? "rotate-0") === "rotate-0";
    const orientation = path && !prepare && isUntagged &&
      (await import("../containers/orientation.ts")).orientationOf(path);
    // Only a try with the stock decoders tells whether alpha that is declared is there.
    const codedAlpha = /codec-alpha=\(boolean\)true/.test(video?.caps ?? "")
      ? !prepare || await discover(uri).then(() => true, () => false)
      : hasUnreadAlpha(path, video?.caps);
    return {
      path,
      container: container || undefined,
      video: video && {
        ...video,
        ...orientation && { orientation, isUntagged },
        anamorphic: !/^(\d+)\/\1$|^0\//.test(video.pixelAspectRatio),
        fullRange: faults?.hidesFullRange ?? false,
        codedAlpha,
      },
      streams,
      videoTracks: streams.filter(({ type }) => type === "video").length,
      audio: audioTracks[0]?.caps,
      audioTracks,
      samples: samplesOf(info),
      ..."path" in location && soundFacts(location.path, info),
      losesTrack: faults?.losesTrack,
      duration: duration || undefined,
      ...path && indexFacts(path, container),
      live,
      isEndless: !path && !duration && !info.seekable && BROADCASTS.test(container),
      isStation: /^https?:/i.test(uri) && !video && !duration &&
        await (await import("./station.ts")).isStation(uri),
    };
  } catch (error) {
    if (error instanceof DiscoverError) {
      if ("path" in location && isNut(location.path)) return refusedNut(location.path);
      const rare = "path" in location && location.mended &&
        await (await import("./rare_sound.ts")).rareSoundFacts(location.path);
      if (rare) return rare;
      const refused = "uri" in location && !path && await refusal(uri, error, location.tls);
      if (refused) return { live: false, failure: refused };
      const sound = "path" in location && soundFacts(location.path);
      const isUnopened = "uri" in location && error.problem !== "missing-plugins";
      return { live: false, failure: await explain(location, error), isUnopened, ...sound };
    }
    throw error;
  }
}
