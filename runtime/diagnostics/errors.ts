/**
 * The errors with which a pipeline fails.
 * @module
 */
import { printableMessage } from "./printable.ts";

/**
 * Why a pipeline failed, for programs. `invalid`: a check found mistakes. `stalled`: it did not
 * finish after a stop. `empty`: there was no frame to write. `incomplete`: a file lacked some of
 * what went into it. `warning`: a strict run had one. `lost`: a live source was lost, and the files
 * hold what came until then.
 */
export type FailureKind =
  | "invalid"
  | "missing-library"
  | "not-found"
  | "permission"
  | "disk-full"
  | "negotiation"
  | "stalled"
  | "empty"
  | "incomplete"
  | "warning"
  | "lost"
  | "other";

/** Something that stops a pipeline from running. */
export interface Problem {
  /** The cause and, where there is one, the cure. */
  readonly message: string;
  /** The kind of problem. If it is missing, it is `invalid`. */
  readonly kind?: FailureKind;
  /** GStreamer's own message, if it had one. */
  readonly gstMessage?: string;
  /** The element concerned. */
  readonly element?: string;
  /** The property or option concerned. */
  readonly key?: string;
  /** The part of the pipeline's description that it comes from; opaque. */
  readonly origin?: object;
}

/** The facts of a {@link PipelineError}. */
export interface FailureDetails {
  /** The kind of failure. */
  readonly kind: FailureKind;
  /** The element that failed. */
  readonly element?: string;
  /** GStreamer's own message. */
  readonly gstMessage?: string;
  /** GStreamer's detail for developers. */
  readonly debug?: string;
  /** The error behind this one. */
  readonly cause?: unknown;
}

const exactMessages = new WeakMap<Error, string>();

/** An error's message with its control characters as they are, for what is not a terminal. */
export function exactMessage(error: Error): string {
  return exactMessages.get(error) ?? error.message;
}

/**
 * A pipeline could not run, or failed on the way. `message` gives the cause in plain words, with
 * control characters escaped.
 */
export class PipelineError extends Error {
  /** The name of the class. */
  override name = "PipelineError";
  /** The kind of failure. */
  readonly kind: FailureKind;
  /** The element that failed. */
  readonly element?: string;
  /** GStreamer's own message, if the failure came from there. */
  readonly gstMessage?: string;
  /** GStreamer's detail for developers. */
  readonly debug?: string;

  /** Pairs a sentence with its facts. */
  constructor(message: string, { kind, element, gstMessage, debug, cause }: FailureDetails) {
    super(printableMessage(message), cause === undefined ? undefined : { cause });
    exactMessages.set(this, message);
    this.kind = kind;
    this.element = element;
    this.gstMessage = gstMessage;
    this.debug = debug;
  }
}

/** All that a check found, before anything played. `kind` and `element` are the first problem's. */
export class CheckError extends PipelineError {
  /** The name of the class. */
  override name = "CheckError";
  /** Each thing that is wrong. */
  readonly problems: readonly Problem[];

  /** Lists `problems`, of which there is at least one. */
  constructor(problems: readonly Problem[]) {
    const [{ message, element, kind = "invalid", gstMessage }] = problems;
    const list = problems.map((problem) => `\n- ${problem.message.replaceAll("\n", "\n  ")}`);
    super(
      problems.length === 1
        ? message
        : `The pipeline has ${problems.length} problems:${list.join("")}`,
      { kind, element, gstMessage },
    );
    // Origins are large and mean nothing to a reader, so they stay out of a printed error.
    this.problems = problems.map((problem) =>
      Object.defineProperty({ ...problem }, "origin", { enumerable: false })
    );
  }
}
