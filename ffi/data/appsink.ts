// Frames out of an appsink, without copying them.
import { C, LAYOUT } from "../core/abi.ts";
import { GstError } from "../core/errors.ts";
import { expectType } from "../core/gtype.ts";
import { pointerOf } from "../core/handle.ts";
import { type Pointer, toMilliseconds, view } from "../core/memory.ts";
import { Wakeup } from "../loop/wakeup.ts";
import { adoptElement, Element } from "../objects/element.ts";
import { app } from "../symbols/app.ts";
import { glib } from "../symbols/glib.ts";
import { gst } from "../symbols/gst.ts";
import { capsText } from "./caps.ts";
import { copyFrame, type Frame } from "./frame.ts";
import { readStructure } from "./value.ts";
import { customPlanes, layoutOf } from "./video.ts";

type Format = Pick<Frame, "width" | "height" | "format" | "strides" | "offsets" | "caps">;

const NONE: readonly number[] = Object.freeze([]);
const UNKNOWN: Format = {
  width: 0,
  height: 0,
  format: "",
  strides: NONE,
  offsets: NONE,
  caps: "ANY",
};

function readFormat(caps: Pointer): Format {
  if (gst.gst_caps_get_size(caps) === 0) return UNKNOWN;
  const { name, fields } = readStructure(gst.gst_caps_get_structure(caps, 0)!);
  const layout = layoutOf(caps);
  return {
    width: typeof fields.width === "number" ? fields.width : 0,
    height: typeof fields.height === "number" ? fields.height : 0,
    format: name.endsWith("/x-raw") && typeof fields.format === "string" ? fields.format : name,
    strides: layout?.strides ?? NONE,
    offsets: layout?.offsets ?? NONE,
    caps: capsText(caps),
  };
}

/** Containers and encoders shift timestamps; the segment maps them back to the media's own. */
function streamTime(sample: Pointer, pts: bigint): number | undefined {
  const segment = gst.gst_sample_get_segment(sample);
  const inTime = segment && view(segment).getInt32(LAYOUT.GstSegment.format) === C.GST_FORMAT_TIME;
  const time = inTime ? gst.gst_segment_to_stream_time(segment, C.GST_FORMAT_TIME, pts) : pts;
  return toMilliseconds(time) ?? toMilliseconds(pts);
}

/** Shows one sample at a time as a frame. */
class Lender implements Disposable {
  readonly #map = new BigUint64Array(LAYOUT.GstMapInfo.sizeof / 8);
  #caps: Deno.PointerValue = null;
  #format = UNKNOWN;
  #loan?: { buffer: Pointer; memory: ArrayBuffer };

  /** Takes over a sample. Its frame is good until `reclaim`. */
  lend(sample: Pointer): Frame | undefined {
    try {
      const buffer = gst.gst_sample_get_buffer(sample);
      return buffer ? this.#mapFrame(sample, buffer) : undefined;
    } finally {
      gst.gst_mini_object_unref(sample);
    }
  }

  #mapFrame(sample: Pointer, buffer: Pointer): Frame {
    this.#follow(gst.gst_sample_get_caps(sample));
    const { width, height, format, caps } = this.#format;
    if (!gst.gst_buffer_map(buffer, this.#map, C.GST_MAP_READ)) {
      throw new GstError(`Cannot read a frame of ${caps}: convert it to system memory first`);
    }
    const size = Number(this.#map[LAYOUT.GstMapInfo.size / 8]);
    const start = Deno.UnsafePointer.create(this.#map[LAYOUT.GstMapInfo.data / 8]);
    const memory = start ? Deno.UnsafePointerView.getArrayBuffer(start, size) : new ArrayBuffer(0);
    gst.gst_mini_object_ref(buffer);
    this.#loan = { buffer, memory };

    const planes = (this.#format.strides.length > 0 && customPlanes(buffer)) || this.#format;
    const fields = view(buffer);
    return {
      data: new Uint8Array(memory),
      width,
      height,
      format,
      strides: planes.strides,
      offsets: planes.offsets,
      timestamp: streamTime(sample, fields.getBigUint64(LAYOUT.GstBuffer.pts)),
      duration: toMilliseconds(fields.getBigUint64(LAYOUT.GstBuffer.duration)),
      caps,
      copy: copyFrame,
    };
  }

  /** Reads the format only when the caps change. The reference keeps their address unique. */
  #follow(caps: Deno.PointerValue): void {
    if (Deno.UnsafePointer.equals(caps, this.#caps)) return;
    if (this.#caps) gst.gst_mini_object_unref(this.#caps);
    this.#caps = caps && gst.gst_mini_object_ref(caps);
    this.#format = caps ? readFormat(caps) : UNKNOWN;
  }

  /** Empties the last frame, and only then lets its memory go. */
  reclaim(): void {
    if (!this.#loan) return;
    const { buffer, memory } = this.#loan;
    this.#loan = undefined;
    try {
      memory.transfer(0);
    } catch {
      // The consumer transferred it, so a view that we cannot reach points at this memory.
      return;
    }
    gst.gst_buffer_unmap(buffer, this.#map);
    gst.gst_mini_object_unref(buffer);
  }

  [Symbol.dispose](): void {
    this.reclaim();
    this.#follow(null);
  }
}

async function* pull(appsink: Element, signal?: AbortSignal): AsyncGenerator<Frame, void> {
  using _reference = appsink;
  const sink = pointerOf(appsink);
  using wakeup = new Wakeup(sink, ["new-sample", "eos"]);
  using lender = new Lender();
  for (;;) {
    if (wakeup.overdue) await wakeup.giveTurn();
    signal?.throwIfAborted();
    let sample = app.gst_app_sink_try_pull_sample(sink, 0n);
    if (!sample) {
      // Signals are on only while waiting. A sample may have come just before they were.
      app.gst_app_sink_set_emit_signals(sink, 1);
      sample = app.gst_app_sink_try_pull_sample(sink, 0n);
      const ended = !sample && app.gst_app_sink_is_eos(sink);
      if (!sample && !ended) await wakeup.wait(signal);
      app.gst_app_sink_set_emit_signals(sink, 0);
      if (ended) return;
    }
    const frame = sample && lender.lend(sample);
    if (frame) yield frame;
    lender.reclaim();
  }
}

/**
 * Yields what reaches a started appsink, until EOS or until the sink is stopped. Its `max-buffers`
 * is the back-pressure. An error elsewhere in the pipeline does not reach the sink: abort `signal`
 * then, and the loop throws its reason.
 *
 * ```ts
 * import { parseLaunch, pullFrames } from "gstpipe/gst";
 *
 * await using pipeline = parseLaunch("videotestsrc num-buffers=2 ! appsink name=out");
 * using output = pipeline.element("out")!;
 * await pipeline.setState("playing");
 * for await (const frame of pullFrames(output)) console.log(frame.timestamp);
 * ```
 */
export function pullFrames(
  appsink: Element,
  options: { signal?: AbortSignal } = {},
): AsyncGenerator<Frame, void> {
  expectType(pointerOf(appsink, Element), "GstAppSink", "an appsink");
  return pull(adoptElement(glib.g_object_ref(pointerOf(appsink))!), options.signal);
}
