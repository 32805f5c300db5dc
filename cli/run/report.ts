/**
 * Shows a run's events to a person: a bar on a terminal, and plain lines elsewhere.
 * @module
 */
import { printable, printableMessage } from "../../runtime/diagnostics/printable.ts";
import type { Warning } from "../../runtime/mod.ts";
import type { RunEvent } from "./events.ts";
import { err, out, terminalWidth } from "../common/terminal.ts";

type ProgressEvent = Extract<RunEvent, { event: "progress" }>;

/** Milliseconds between plain lines of progress. A stream with no end may run for months. */
const LINE_INTERVAL = { finite: 2000, endless: 60_000 };
const ERASE_LINE = "\r\x1b[K";

/** Milliseconds as `1:05` or `2:01:05`. */
export function clock(milliseconds: number): string {
  const seconds = Math.floor(milliseconds / 1000);
  const [h, m, s] = [Math.floor(seconds / 3600), Math.floor(seconds / 60) % 60, seconds % 60];
  const two = (value: number) => String(value).padStart(2, "0");
  return h > 0 ? `${h}:${two(m)}:${two(s)}` : `${m}:${two(s)}`;
}

/** How far a run is, in words. */
export function figures({ position, duration, fraction, remaining }: ProgressEvent): string {
  if (duration === undefined || fraction === undefined) return `Running, ${clock(position)}`;
  const left = remaining === undefined ? "" : `, ${clock(remaining + 999)} left`;
  return `${Math.floor(fraction * 100)}%, ${clock(position)} of ${clock(duration)}${left}`;
}

/** Milliseconds as `2.5 s`, or from a minute on as a clock does. */
export function timeTaken(milliseconds: number): string {
  return milliseconds < 60_000 ? `${(milliseconds / 1000).toFixed(1)} s` : clock(milliseconds);
}

/** A warning as a person sees it. */
export function warningText({ element, message }: Warning): string {
  return `${err.yellow("warning:")} ${element ? `${element}: ` : ""}${printableMessage(message)}`;
}

/** The line that a terminal of this width shows. It never wraps, or it could not be erased. */
export function progressBar(text: string, fraction: number | undefined, columns: number): string {
  const width = Math.min(32, columns - Math.max(44, text.length + 2));
  if (fraction === undefined || width < 8) return text.slice(0, columns - 1);
  const full = Math.floor(fraction * width);
  return `${err.green("█".repeat(full))}${err.dim("░".repeat(width - full))} ${text}`;
}

/** Shows progress: as a bar on a terminal, and elsewhere as a plain line now and then. */
export class ProgressLine {
  #hasBar = false;
  #lastLine = performance.now();

  show(text: string, fraction?: number, interval = LINE_INTERVAL.finite): void {
    if (err.isTerminal) {
      this.#hasBar = true;
      return err.write(ERASE_LINE + progressBar(text, fraction, terminalWidth()));
    }
    if (performance.now() - this.#lastLine < interval) return;
    this.#lastLine = performance.now();
    err.line(text);
  }

  /** Makes way for a line of text. */
  erase(): void {
    if (this.#hasBar) err.write(ERASE_LINE);
    this.#hasBar = false;
  }
}

/** `disconnected` has none: it comes with each retry, and a warning tells of each outage. */
function sentence(event: RunEvent): string | undefined {
  switch (event.event) {
    case "control":
      return `Control at ${event.url}`;
    case "listening":
      return `Serving ${event.url}`;
    case "switched":
      return `Showing ${event.source.replace(/^f\w+$/, "the $&")}: ${printable(event.reason)}`;
    case "connected":
      return `Connected to ${printable(event.target)}`;
    case "recording":
      return `Recording to ${printable(event.path)}`;
    case "removed":
      return `Removed ${printable(event.path)}`;
    case "warning":
      return warningText(event);
    case "stopping":
      return "Finishing. Interrupt again to stop at once.";
    case "done":
      return `${event.stopped ? "Stopped after" : "Finished in"} ${timeTaken(event.elapsed)}.`;
  }
}

/** Makes the function that shows each event. `quiet` leaves only warnings and the files written. */
export function reporter(quiet: boolean): (event: RunEvent) => void {
  const line = new ProgressLine();
  return (event) => {
    if (event.event === "progress") {
      const interval = LINE_INTERVAL[event.duration === undefined ? "endless" : "finite"];
      return quiet ? undefined : line.show(figures(event), event.fraction, interval);
    }
    line.erase();
    const text = quiet && event.event !== "warning" ? undefined : sentence(event);
    if (text !== undefined) err.line(text);
    if (event.event === "done") event.outputs.forEach((path) => out.line(printable(path)));
  };
}
