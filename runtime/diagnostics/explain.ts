/**
 * Turns an error message from a playing pipeline into plain words.
 * @module
 */
import { Caps, type Pipeline, type Report } from "../../ffi/mod.ts";
import type { FailureKind } from "./errors.ts";
import { fileCause } from "../outputs/files.ts";
import { mismatch } from "./mismatch.ts";

/** GstResourceError, by the codes that say enough alone. */
const RESOURCE = { notFound: 3, openWrite: 6, write: 10, noSpace: 14, notAuthorized: 15 };

const DELAYED_LINK = 7;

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

/**
 * The kind of failure, and its cause and cure. It judges by `report`, and quotes `shown`, which is
 * the same without secrets. Call it before the pipeline is torn down.
 */
export function explain(
  report: Report,
  shown: Report,
  pipeline: Pipeline,
): { kind: FailureKind; message: string } {
  const { source, text, domain, code } = report;
  const detail = detailOf(report);
  const said = `${source}: ${shown.text.replace(/\.?\s*$/, ".")}`;
  if (isLostLink(report)) {
    return {
      kind: "negotiation",
      message: `${source} has no stream for one of its branches (${
        detailOf(shown)
      }). Leave that branch out, or use src.file(), which looks first.`,
    };
  }
  if (/not-negotiated/.test(detail) || (domain === "core" && code === 7)) {
    const cause = findMismatch(pipeline) ??
      `${said} The elements cannot agree on caps. Put .convert() or .resize() before the step that asks for a format or a size.`;
    return { kind: "negotiation", message: cause };
  }
  if (/not-linked/.test(detail)) {
    return {
      kind: "other",
      message:
        `${source}: its data has nowhere to go. Check that every chain ends in a sink, and that the input has the kind of stream that the chain takes.`,
    };
  }
  if (domain === "resource") {
    const writes = /sink|mux/.test(report.factory ?? source) ||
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
    if (code === RESOURCE.notAuthorized) {
      return { kind: "permission", message: `${said} Check the user name and password.` };
    }
  }
  const kind = domain === "resource" && code === RESOURCE.notFound ? "not-found" : "other";
  return {
    kind,
    message: detail && !text.includes(detail) ? `${said} (${detailOf(shown)})` : said,
  };
}
