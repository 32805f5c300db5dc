/**
 * Runs a graph for `run` and `still`: signals, events and the exit code.
 * @module
 */
import { compile } from "../../dsl/compiler/compile.ts";
import type { Graph } from "../../dsl/calls/graph.ts";
import { type Progress, type Session, start, type Warning } from "../../runtime/mod.ts";
import { underSignals } from "../../runtime/session/signals.ts";
import { durationOf, UsageError } from "../common/command.ts";
import { reporter } from "./report.ts";
import { errorEvent, eventOf, printEvent, type RunEvent } from "./events.ts";
import { reportFailure } from "../common/failure.ts";

/** The options of every command that runs a pipeline. */
export const PLAY_OPTIONS = {
  json: { help: "Print events as lines of JSON" },
  quiet: { short: "q", help: "Print only warnings, errors and the files written" },
  strict: { help: "Fail at the first warning, and replace no file" },
  "drain-timeout": { value: "TIME", help: "How long a stop may take, such as 2m" },
} as const;

interface PlayOptions {
  readonly json: boolean;
  readonly quiet: boolean;
  readonly strict: boolean;
  readonly "drain-timeout"?: string;
}

/** What watches and steers a run from outside. */
export interface Steering {
  readonly url: string;
  /** The names that elements need for it, by the `id` of their stage. */
  readonly names: ReadonlyMap<number, string>;
  attach(session: Session, stop: () => void): void;
}

/** Adds the time left, judged from the pace since the first report, which leaves start-up out. */
function estimator(): (progress: Progress) => RunEvent {
  let first: { time: number; fraction: number } | undefined;
  return (progress) => {
    const [time, { fraction = 0 }] = [performance.now(), progress];
    if (fraction > 0) first ??= { time, fraction };
    const remaining = first && fraction > first.fraction
      ? Math.round((time - first.time) * (1 - fraction) / (fraction - first.fraction))
      : undefined;
    return { event: "progress", ...progress, remaining };
  };
}

/** `work` finds the graph and gives it to `run`. After a signal, the process exits at its end. */
export function play(
  options: PlayOptions,
  work: (run: (graph: Graph, port?: Steering) => Promise<void>) => Promise<void>,
): Promise<number> {
  const drainTimeout = durationOf("drain-timeout", options["drain-timeout"]);
  const emit: (event: RunEvent) => void = options.json ? printEvent : reporter(options.quiet);
  const interrupted = new AbortController();
  const { signal } = interrupted;
  let session: Session | undefined;

  async function run(graph: Graph, port?: Steering): Promise<void> {
    const [began, estimate] = [performance.now(), estimator()];
    const onProgress = (progress: Progress) => session && emit(estimate(progress));
    const onWarning = (warning: Warning) => emit({ event: "warning", ...warning });
    const steering = { signal, onProgress, onWarning, drainTimeout, strict: options.strict };
    const watching = port && "always";
    session = await start((host) => compile(graph, host, port?.names), { ...steering, watching });
    port?.attach(session, () => signal.aborted || target.stop());
    emit({ event: "started" });
    if (port) emit({ event: "control", url: port.url });
    for await (const message of session.messages()) {
      const event = eventOf(message);
      if (event) emit(event);
    }
    emit({ event: "done", ...await session.done, elapsed: Math.round(performance.now() - began) });
  }

  const target = {
    stop() {
      emit({ event: "stopping" });
      interrupted.abort();
    },
    // Before there is a session there is nothing to finish, and it may be waiting for input.
    abandon: () => session ? session.abandon() : Deno.exit(130),
  };
  return underSignals(target, async () => {
    try {
      await work(run);
      return 0;
    } catch (error) {
      if (error === signal.reason) throw error;
      emit(errorEvent(error as Error));
      if (error instanceof UsageError) throw error;
      return reportFailure(error);
    }
  });
}
