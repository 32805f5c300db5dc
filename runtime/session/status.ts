/**
 * What a running pipeline is doing, from its messages and the properties of its elements.
 * @module
 */
import type { Fields, Pipeline, Structure } from "../../ffi/mod.ts";
import type { Warning } from "../diagnostics/warnings.ts";
import type { Segments } from "../outputs/segments.ts";
import type { Plan, PlannedWatch } from "../plan.ts";

/** Frames may be this much overdue, in nanoseconds, and still be said to flow. */
const MOST_IDLE = 2e9;

/** One `.fallback()`. */
export interface SourceStatus {
  /** The name of its element. */
  readonly name: string;
  /** Whether it shows the feed, or something in its place. */
  readonly active: "feed" | "fallback";
  /** What it shows: `feed`, `fallback`, one of a list such as `fallback 2`, or `black`. */
  readonly source: string;
  /** Why it last switched. */
  readonly reason: string;
  /** Its fallback is shown whatever the feed does. */
  readonly forced: boolean;
}

/** One internet radio. */
export interface RadioStatus {
  /** The name of its element. */
  readonly name: string;
  /** Its station is playing, and not silence in its place. */
  readonly heard: boolean;
  /** The milliseconds of a stall that it could play through now. */
  readonly buffered: number;
}

/** One sink. */
export interface SinkStatus {
  /** Its call, such as `rtmp` or `file`. */
  readonly kind: string;
  /** Its path, or its address without secrets once that is known. */
  readonly target?: string;
  /** `stalled` means that it gets no frames. `connecting` and `disconnected` are of RTMP and SRT, and `failing` is of a file that cannot be written. */
  readonly state: "starting" | "running" | "stalled" | "connecting" | "disconnected" | "failing";
  /** Why it is disconnected or failing. */
  readonly reason?: string;
  /** The frames that it has been given, or with sound alone the buffers. */
  readonly frames: number;
  /** The frames that it has lost to an outage or to a viewer who fell behind. */
  readonly drops: number;
  /** Those who are connected to an RTSP sink. */
  readonly viewers?: number;
  /** The file that a split recording is writing now. */
  readonly file?: string;
  /** How many files of this run a split recording has on disk. */
  readonly files?: number;
}

/** What `running.status()` gives. It holds no password or stream key. */
export interface Status {
  /** Milliseconds since the start. */
  readonly uptime: number;
  /** It is playing, and every sink gets frames. */
  readonly flowing: boolean;
  /** Each fallback, in the order of writing. */
  readonly sources: readonly SourceStatus[];
  /** Each internet radio, in the order of writing. */
  readonly radios: readonly RadioStatus[];
  /** Each sink but for plain elements, in the order of writing. */
  readonly sinks: readonly SinkStatus[];
  /** How many warnings there have been. */
  readonly warningCount: number;
  /** The last ten warnings, each with the `uptime` at which it came. */
  readonly warnings: readonly (Warning & { readonly at: number })[];
}

/** What a status is made from. */
export interface Watched {
  readonly plan: Plan;
  readonly pipeline: Pipeline;
  readonly segments: Segments;
  /** Why each live file that has failed did so, by the origin of its sink. */
  readonly failures: ReadonlyMap<object | undefined, Error>;
  /** The last element message of an element, without secrets. */
  lastMessage(element: string): Structure | undefined;
}

function read(pipeline: Pipeline, name: string | undefined, property: string): unknown {
  using element = name === undefined ? undefined : pipeline.element(name);
  return element?.property(property) && element.get(property);
}

function sinkStatus(run: Watched, watch: PlannedWatch): SinkStatus {
  const { plan, pipeline, lastMessage } = run;
  const recording = run.segments.of(watch.path);
  const failure = recording?.failure ?? run.failures.get(watch.origin)?.message;
  const { name, connects } = plan.liveSinks.find(({ origin }) => origin === watch.origin) ?? {};
  const message = name === undefined ? undefined : lastMessage(name);
  const { url, target = url, reason } = message?.fields ?? {} as Partial<Fields>;
  const [frames, idle] = ["frames", "idle"].map((key) =>
    Number(read(pipeline, watch.element, key))
  );
  const viewers = connects ? undefined : read(pipeline, name, "readers");
  const link = !connects || message?.name === "sink-connected"
    ? "running"
    : message
    ? "disconnected"
    : "connecting";
  return {
    kind: watch.sink,
    target: watch.path ?? target?.toString(),
    state: frames === 0 ? "starting" : idle > MOST_IDLE ? "stalled" : failure ? "failing" : link,
    reason: failure ?? reason?.toString(),
    frames,
    drops: Number(read(pipeline, name, "dropped") ?? 0),
    viewers: viewers === undefined ? undefined : Number(viewers),
    ...recording && { file: recording.current, files: recording.files.size },
  };
}

/** The parts of a status that the pipeline knows. */
export function statusOf(run: Watched): Pick<Status, "flowing" | "sources" | "radios" | "sinks"> {
  const sinks = run.plan.watches.map((watch) => sinkStatus(run, watch));
  const sources = run.plan.switches.map((name): SourceStatus => {
    const { active, source = "fallback", reason = "starting" } = run.lastMessage(name)?.fields ??
      {};
    return {
      name,
      active: active === "feed" ? active : "fallback",
      source: `${source}`,
      reason: `${reason}`,
      forced: read(run.pipeline, name, "forced") === true,
    };
  });
  const radios = run.plan.radios.flatMap((name) => {
    const [heard, buffered] = ["heard", "buffered"].map((key) => read(run.pipeline, name, key));
    // One in a feed or a backup is out of reach.
    return typeof heard === "boolean" ? { name, heard, buffered: Number(buffered) } : [];
  });
  const isFed = sinks.every(({ state }) => state !== "starting" && state !== "stalled");
  return { flowing: run.pipeline.state === "playing" && isFed, sources, radios, sinks };
}

/** The caps and the bytes of the frame that the first sink with a picture has last been given. */
export function lastFrameOf(
  { watches }: Plan,
  pipeline: Pipeline,
): { caps: string; data: Uint8Array } | string {
  const shown = watches.filter(({ hasPicture }) => hasPicture);
  if (shown.length === 0) {
    return "it needs gstpipe's plugin, and video that goes to a sink other than a plain element";
  }
  for (const { element } of shown) {
    const last = (read(pipeline, element, "last") as Fields | null)?.fields as Fields | undefined;
    if (last) return { caps: String(last.caps), data: last.data as Uint8Array };
  }
  return "no frame has come yet";
}
