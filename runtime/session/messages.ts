import type { Message, Pipeline, Report, Structure } from "../../ffi/mod.ts";
import { PipelineError } from "../diagnostics/errors.ts";
import { explain, warningText } from "../diagnostics/explain.ts";
import type { Warning } from "../diagnostics/warnings.ts";
import type { Outputs } from "../outputs/outputs.ts";
import type { Plan } from "../plan.ts";
import { MessageLog } from "./message_log.ts";
import { MessageRedactor } from "./message_redactor.ts";
import { blindWarning } from "./screen.ts";

const MESSAGES_KEPT = 1000;

/** What a pipeline says, as its user may see it: without secrets or temporary names. */
export class Messages {
  readonly #log = new MessageLog<Message>(MESSAGES_KEPT);
  /** The last element message of each element that a status tells of. */
  readonly #last: Map<string, Message | undefined>;
  readonly #secrets = new Set<string>();
  readonly #restoreNames: (text: string) => string;
  #redactor: MessageRedactor;

  constructor({ secrets, switches, liveSinks }: Plan, outputs: Outputs) {
    const names = [...switches, ...liveSinks.flatMap(({ name }) => name ?? [])];
    this.#last = new Map(names.map((name) => [name, undefined]));
    this.#restoreNames = (text) => outputs.restoreNames(text);
    this.#redactor = this.#redactorWith(secrets);
  }

  #redactorWith(secrets: readonly string[]): MessageRedactor {
    for (const secret of secrets) this.#secrets.add(secret);
    return new MessageRedactor([...this.#secrets], this.#restoreNames);
  }

  /** Hides these too from now on. */
  addSecrets(secrets: readonly string[]): void {
    if (secrets.length > 0) this.#redactor = this.#redactorWith(secrets);
  }

  /** Makes one of our own sentences fit to be shown. */
  redact(sentence: string): string {
    return this.#redactor.own(sentence);
  }

  /** Keeps a message for readers. */
  add(message: Message): void {
    this.#log.add(message);
    if (message.type === "element" && this.#last.has(message.source)) {
      this.#last.set(message.source, message);
    }
  }

  /** The last element message of a fallback or a live sink. */
  lastOf(element: string): Structure | undefined {
    const message = this.#last.get(element);
    const shown = message && this.#redactor.message(message);
    return shown?.type === "element" ? shown : undefined;
  }

  /** Lets readers end once they have caught up. */
  close(): void {
    this.#log.close();
  }

  /** The messages so far and to come. */
  async *read(): AsyncGenerator<Message, void, undefined> {
    for await (const message of this.#log.read()) yield this.#redactor.message(message);
  }

  /** A report as it may be shown. */
  reportFrom(report: Report): Report {
    return this.#redactor.report(report);
  }

  /** The warning that a message stands for, if any. */
  warningFrom(message: Message): Warning | undefined {
    if (message.type !== "warning") return blindWarning(message);
    const shown = this.#redactor.report(message);
    const text = warningText(message, shown);
    return { message: text, element: shown.source };
  }

  /** The error that a report stands for. Call it before the pipeline is torn down. */
  async errorFrom(report: Report, pipeline: Pipeline): Promise<PipelineError> {
    const shown = this.#redactor.report(report);
    const { message, kind, address } = explain(report, shown, pipeline);
    const { source: element, text: gstMessage, debug } = shown;
    const fault = address &&
      await (await import("../diagnostics/connection.ts")).connectionFault(address, report.text);
    const words = fault
      ? `${element}: Cannot open ${address}: ${fault}. Check the address, and that the server is up.`
      : message;
    return new PipelineError(this.redact(words), { kind, element, gstMessage, debug });
  }
}
