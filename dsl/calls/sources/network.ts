/**
 * What our own sources are told of a stream that comes from a network.
 * @module
 */
import type { MediaFacts } from "../../../runtime/plan.ts";
import type { Site } from "../../compiler/model.ts";
import { has } from "../../compiler/pads.ts";
import type { UriOptions } from "../../generated/options.ts";
import type { Node } from "../graph.ts";
import { accessOf, wholeMs } from "./address.ts";

type Settings = Record<string, string | number | undefined>;
type UriSite = Site<Node<string, UriOptions>>;

/** A playlist gives nothing from one segment to the next. */
const PLAYLIST = /x-hls$|dash\+xml|\.(m3u8|mpd)(\?|$)/i;

/** The properties that `mediaurisrc` and `snapshotsrc` share. A fallback watches its own feed. */
export function sharedSettings({ node, needs, reads }: UriSite, facts?: MediaFacts): Settings {
  const isPlaylist = PLAYLIST.test(facts?.container ?? node.argument);
  const { tls, timeout = isPlaylist ? "30s" : "10s" } = node.options;
  return {
    tls: tls && tls !== "insecure" ? reads("mediaurisrc", tls) : tls,
    timeout: needs.restarts ? undefined : wholeMs(timeout),
  };
}

/** The properties of `mediaurisrc`, or `undefined` where the stock decoder is to read the stream. */
export function networkSettings(
  at: UriSite,
  isLive?: boolean,
  facts?: MediaFacts,
): Settings | undefined {
  const { node, host, needs } = at;
  if (/^file:/i.test(node.argument)) return undefined;
  const { tls, latency } = accessOf(node);
  const isAsked = (tls ?? latency ?? node.options.timeout) !== undefined;
  if (isAsked || has(host, "mediaurisrc")) return { ...sharedSettings(at, facts), latency };
  if (isLive && host.version && !needs.restarts) {
    at.warn(
      `Without gstpipe's plugin, a live stream that is lost may end the run as if it were whole. ` +
        '"gstpipe doctor" says how to get the plugin.',
    );
  }
}
