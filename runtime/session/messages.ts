import type { Message, Pipeline, Report } from "../../ffi/mod.ts";
import { PipelineError } from "../diagnostics/errors.ts";
import { explain } from "../diagnostics/explain.ts";
import { type Redact, redactAll, redactorFor } from "../diagnostics/secrets.ts";
import type { Outputs } from "../outputs/outputs.ts";
import type { Plan } from "../plan.ts";
import { MessageLog } from "./message_log.ts";

const MESSAGES_KEPT = 1000;

/** What a pipeline says, as its user may see it: without secrets or temporary names. */
export class Messages {
  /** Makes any text fit to be shown. */
  readonly redact: Redact;
  readonly #log = new MessageLog<Message>(MESSAGES_KEPT);

  constructor(plan: Plan, outputs: Outputs) {
    let redact: Redact | undefined;
    this.redact = (text) => (redact ??= redactorFor(plan))(outputs.restoreNames(text));
  }

  /** Keeps a message for readers. */
  add(message: Message): void {
    this.#log.add(message);
  }

  /** Lets readers end once they have caught up. */
  close(): void {
    this.#log.close();
  }

  /** The messages so far and to come. */
  async *read(): AsyncGenerator<Message, void, undefined> {
    for await (const message of this.#log.read()) yield redactAll(message, this.redact);
  }

  /** The error that a report stands for. Call it before the pipeline is torn down. */
  errorFrom(report: Report, pipeline: Pipeline): PipelineError {
    const { message, kind } = explain(report, pipeline);
    const details = { element: report.source, gstMessage: report.text, debug: report.debug };
    return new PipelineError(this.redact(message), { kind, ...redactAll(details, this.redact) });
  }
}
