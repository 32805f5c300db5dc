import type { Message, Report } from "../../ffi/mod.ts";
import {
  isOrdinary,
  type Redact,
  redactor,
  redactSetting,
  sentenceRedactor,
} from "../diagnostics/redact.ts";
import { isSecretName } from "../diagnostics/secrets.ts";
import { OWN_ELEMENTS } from "../plugin/load.ts";

/** The plugin's messages. It has itself hidden the secrets in what it quotes of others. */
const OWN_MESSAGES = /^(?:feedswitch|rtsp-listening|sink-(?:dis)?connected)$/;

/** Maps every string in plain data. `path` holds the keys that lead to it. */
function mapStrings<T>(
  value: T,
  map: (text: string, path: readonly string[]) => string,
  path: readonly string[] = [],
): T {
  if (typeof value === "string") return map(value, path) as T;
  if (Array.isArray(value)) return value.map((inner) => mapStrings(inner, map, path)) as T;
  if (typeof value !== "object" || value === null || ArrayBuffer.isView(value)) return value;
  return Object.fromEntries(
    Object.entries(value).map(([key, inner]) => [key, mapStrings(inner, map, [...path, key])]),
  ) as T;
}

/** Hides secrets in the parts of a message that can hold one. Names and enum values cannot. */
export class MessageRedactor {
  /** For what GStreamer or a server says. */
  readonly foreign: Redact;
  /** For our own sentences. */
  readonly own: Redact;

  /** `prepare` is applied to each text first. */
  constructor(secrets: readonly string[], prepare: (text: string) => string) {
    const [foreign, own] = [redactor(secrets), sentenceRedactor(secrets)];
    this.foreign = (text) => foreign(prepare(text));
    this.own = (text) => own(prepare(text));
  }

  #field(text: string, path: readonly string[]): string {
    const name = path.at(-1)!;
    // An HTTP source posts its headers, with the login encoded and the cookies that it was given.
    if (path.length > 1 && /headers$/.test(path[0])) return this.foreign(redactSetting(name, text));
    const isNick = path.length === 1 && isOrdinary(text) && !isSecretName(name);
    return isNick ? text : this.foreign(text);
  }

  /** An error, a warning or a note. */
  report(report: Report): Report {
    const redact = OWN_ELEMENTS.has(report.factory ?? "") ? this.own : this.foreign;
    return {
      ...report,
      text: redact(report.text),
      debug: report.debug && this.foreign(report.debug),
    };
  }

  /** Any message. */
  message(message: Message): Message {
    switch (message.type) {
      case "error":
      case "warning":
      case "info":
        return this.report(message);
      case "progress":
        return { ...message, text: this.foreign(message.text) };
      case "tags":
        return { ...message, tags: mapStrings(message.tags, this.foreign) };
      case "element":
      case "application": {
        const redact = OWN_MESSAGES.test(message.name) ? this.own : this.#field.bind(this);
        return { ...message, fields: mapStrings(message.fields, redact) };
      }
      default:
        return message;
    }
  }
}
