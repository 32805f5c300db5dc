/**
 * Turns an error message from a playing pipeline into plain words.
 * @module
 */
import { Caps, type Element, ElementFactory, type Pipeline, type Report } from "../../ffi/mod.ts";
import type { FailureKind } from "./errors.ts";
import { fileCause } from "../outputs/files.ts";
import { isRefusedLogin, refusedLogin } from "./login.ts";
import { mismatch } from "./mismatch.ts";
import {
  feedsAnything,
  inputOf,
  lineageOf,
  locationOf,
  noDecoder,
  untakenBy,
} from "./unreadable.ts";

/** GstResourceError, by the codes that say enough alone. */
const RESOURCE = { notFound: 3, openWrite: 6, write: 10, noSpace: 14 };

/** GstStreamError, by the codes that say that the data is not what it was taken for. */
const STREAM = { typeNotFound: 4, wrongType: 5, demux: 9 };

/** These have no login but that in their address. */
const READS_URI = /^(mediaurisrc|snapshotsrc|uridecodebin)$/;

const DELAYED_LINK = 7;

/** What an element says when its data stops for a reason that it does not know. */
const NO_CAUSE = /^Internal data (stream|flow) error/;

/** Describes the first output whose caps the rest of its chain does not take. */
function findMismatch(pipeline: Pipeline): string | undefined {
  using stack = new DisposableStack();
  for (const element of pipeline.children({ recursive: true }).map((child) => stack.use(child))) {
    for (const pad of element.pads().map((each) => stack.use(each))) {
      const peer = stack.use(pad.peer());
      if (!peer || pad.direction !== "src") continue;
      const [offered, wanted] = [pad.currentCaps() ?? pad.queryCaps(), peer.queryCaps()];
      using caps = Caps.parse(offered);
      if (caps.isEmpty || wanted === "EMPTY" || caps.canIntersect(wanted)) continue;
      const rest = "the rest of its chain";
      return `${element.name} and ${rest} ${mismatch(element.name, offered, rest, wanted)}`;
    }
  }
}

/** Whether the parser has given up on a link to a pad that was to appear with the data. */
export function isLostLink({ domain, code }: Report): boolean {
  return domain === "gst_parse_error" && code === DELAYED_LINK;
}

/** The first line of a report's detail is a place in GStreamer's source. */
function detailOf({ debug }: Report): string {
  return debug?.split("\n").slice(1).join(" ").trim() ?? "";
}

/** Completes a sentence that starts with the element whose link the parser gave up on. */
function lostLink(shown: Report): string {
  return `has no stream for one of its branches (${detailOf(shown)}). ` +
    "Leave that branch out, or use src.file(), which looks first.";
}

/** The text of an element's warning, in plain words where GStreamer's own name no cause. */
export function warningText(report: Report, shown: Report): string {
  if (isLostLink(report)) return `It ${lostLink(shown)}`;
  if (!report.text.startsWith("CONTINUITY: Mismatch")) return shown.text;
  return "The transport stream has lost packets, or is several recordings joined, and frames are " +
    "missing there. If it is joined, remux it to MP4 first.";
}

function classOf({ factory = "" }: Report): string {
  using found = ElementFactory.find(factory);
  return found?.klass ?? "";
}

/** Names the streams that nothing takes, if it can find them. `first` is looked at first. */
function untaken(pipeline: Pipeline, first?: Element): string | undefined {
  using stack = new DisposableStack();
  for (const element of [first ?? [], pipeline.children().map((it) => stack.use(it))].flat()) {
    const types = [...new Set(untakenBy(element))].join(" and ");
    if (!types) continue;
    const input = inputOf(element, pipeline);
    return `${element.name} gives ${types} from ${input}, and nothing after it takes that. ` +
      "Use an input that has the kind of stream that the chain takes, or add a chain for this one.";
  }
}

/** Completes "Cannot read …:", if the report is about the format of the input. */
function unreadable(report: Report, shown: Report): string | undefined {
  const { domain, code, text, factory = "it" } = report;
  const missing = /Missing (?:decoder|demuxer): (.+?) \(\w+\//.exec(detailOf(shown))?.[1];
  if (missing) return noDecoder(missing);
  if (domain !== "stream") return undefined;
  const cure = "Check that it is whole, and a media file.";
  if (code === STREAM.typeNotFound) return `its format is not one that GStreamer knows. ${cure}`;
  const isRefusal = code === STREAM.wrongType || code === STREAM.demux ||
    (NO_CAUSE.test(text) && !/reason error/.test(detailOf(report)));
  if (!isRefusal || !/Demux/.test(classOf(report))) return undefined;
  return `it is not in a format that ${factory} reads (${detailOf(shown) || shown.text}). ${cure}`;
}

/** A failure in words. With `address`, it may have been a connection to there that failed. */
interface Explanation {
  readonly kind: FailureKind;
  readonly message: string;
  readonly address?: string;
}

/**
 * The kind of failure, and its cause and cure. It judges by `report`, and quotes `shown`, which is
 * the same without secrets. Call it before the pipeline is torn down.
 */
export function explain(report: Report, shown: Report, pipeline: Pipeline): Explanation {
  using stack = new DisposableStack();
  const lineage = lineageOf(report, pipeline, stack);
  const { source, text, domain, code } = report;
  const detail = detailOf(report);
  const said = `${source}: ${
    NO_CAUSE.test(text) ? "its data has stopped." : shown.text.replace(/\.?\s*$/, ".")
  }`;
  if (isLostLink(report)) {
    // With no stream taken at all, an error that nothing is linked may or may not follow.
    const cause = lineage[0] && !feedsAnything(lineage[0]) && untaken(pipeline, lineage[0]);
    return cause
      ? { kind: "other", message: cause }
      : { kind: "negotiation", message: `${source} ${lostLink(shown)}` };
  }
  if (/not-negotiated/.test(detail) || (domain === "core" && code === 7)) {
    const lead = NO_CAUSE.test(text) ? `${source}:` : said;
    const cause = findMismatch(pipeline) ??
      (/Source\/File/.test(classOf(report))
        ? `${lead} What follows it cannot read the bytes of ${
          inputOf(lineage[0], pipeline)
        }. Put decodebin after it, or use src.file().`
        : `${lead} The elements cannot agree on caps. Put .convert() or .resize() before the step that asks for a format or a size.`);
    return { kind: "negotiation", message: cause };
  }
  if (/not-linked/.test(detail)) {
    const cause = untaken(pipeline, lineage[0]) ??
      `Nothing takes what ${source} gives. Check that every chain ends in a sink.`;
    return { kind: "other", message: cause };
  }
  const fault = unreadable(report, shown);
  if (fault) {
    const message = `${source}: Cannot read ${inputOf(lineage[0], pipeline)}: ${fault}`;
    return { kind: "other", message };
  }
  const address = lineage.map(locationOf).findLast((location) => location?.includes("://"));
  if (domain === "resource") {
    const writes = /Sink|Muxer/.test(classOf(report)) ||
      [RESOURCE.openWrite, RESOURCE.write].includes(code);
    const cause = fileCause(
      writes ? "write" : "read",
      code === RESOURCE.noSpace ? "No space left" : `${text} ${detail}`,
    );
    if (cause) {
      return {
        kind: cause.kind,
        message: `${said} ${cause.words.replace(/^./, (first) => first.toUpperCase())}.`,
      };
    }
    if (isRefusedLogin(report)) {
      const readsUri = lineage.some(({ factoryName = "" }) => READS_URI.test(factoryName));
      const message = address && readsUri
        ? `${source}: ${refusedLogin(address, shown.text)}`
        : `${said} Check the user name and password.`;
      return { kind: "permission", message };
    }
  }
  const kind = domain === "resource" && code === RESOURCE.notFound ? "not-found" : "other";
  return {
    kind,
    message: detail && !text.includes(detail) ? `${said} (${detailOf(shown)})` : said,
    address,
  };
}
