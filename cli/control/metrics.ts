/**
 * A status in the text format of Prometheus.
 * @module
 */
import type { Status } from "../../runtime/mod.ts";

type Sample = readonly [labels: Record<string, unknown>, value: number | boolean | undefined];

function labelsOf(labels: Sample[0]): string {
  const escape = (value: unknown) => String(value).replace(/["\\]/g, "\\$&").replace(/\n/g, "\\n");
  const pairs = Object.entries(labels).map(([key, value]) => `${key}="${escape(value)}"`);
  return pairs.length > 0 ? `{${pairs.join(",")}}` : "";
}

function metric(name: string, help: string, samples: readonly Sample[]): string[] {
  const lines = samples.filter(([, value]) => value !== undefined)
    .map(([labels, value]) => `gstpipe_${name}${labelsOf(labels)} ${Number(value)}`);
  const type = name.endsWith("_total") ? "counter" : "gauge";
  return lines.length === 0
    ? []
    : [`# HELP gstpipe_${name} ${help}`, `# TYPE gstpipe_${name} ${type}`, ...lines];
}

/** A sink is labelled by its number and its kind, which do not change while it runs. */
export function metricsOf(status: Status): string {
  const { uptime, flowing, sources, radios, sinks, warningCount } = status;
  const shown = sources.map(({ name, source }): Sample => [{ name, source }, 1]);
  const heard = radios.map(({ name, heard }): Sample => [{ name }, heard]);
  const ofSources = (value: (source: Status["sources"][number]) => boolean) =>
    sources.map((source): Sample => [{ name: source.name }, value(source)]);
  const ofSinks = (value: (sink: Status["sinks"][number]) => Sample[1]) =>
    sinks.map((sink, index): Sample => [{ sink: index + 1, kind: sink.kind }, value(sink)]);
  return [
    metric("uptime_seconds", "Time since the start.", [[{}, uptime / 1000]]),
    metric("flowing", "Whether every sink gets frames.", [[{}, flowing]]),
    metric("warnings_total", "Warnings so far.", [[{}, warningCount]]),
    metric("feed_active", "Whether the feed is shown.", ofSources((it) => it.active === "feed")),
    metric("source_active", "The source that is shown.", shown),
    metric("fallback_forced", "Whether the fallback is forced.", ofSources((it) => it.forced)),
    metric("radio_heard", "Whether the radio plays, and not silence.", heard),
    metric("sink_up", "Whether the sink is running.", ofSinks((it) => it.state === "running")),
    metric("sink_frames_total", "Frames given to the sink.", ofSinks((it) => it.frames)),
    metric("sink_drops_total", "Frames that the sink has lost.", ofSinks((it) => it.drops)),
    metric("sink_viewers", "Viewers of the sink.", ofSinks((it) => it.viewers)),
  ].flat().map((line) => `${line}\n`).join("");
}
