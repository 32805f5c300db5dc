/**
 * The files of split recordings, as the elements that write them tell.
 * @module
 */
import type { Message } from "../../ffi/mod.ts";
import type { Plan } from "../plan.ts";
import { isGone } from "./files.ts";

/** One split recording. */
export interface Recording {
  /** The files of this run that have not been removed, oldest first. */
  readonly files: Set<string>;
  /** The file that is being written. */
  current?: string;
  /** Why nothing is being written. */
  failure?: string;
}

/** The split recordings of one run. */
export class Segments {
  readonly #byPath = new Map<string, Recording>();
  readonly #byElement = new Map<string, Recording>();

  /** Starts to follow those of a plan. */
  follow({ outputs, elements }: Plan): void {
    for (const { path } of outputs.filter(({ mode }) => mode === "segments")) {
      const sink = elements.find(({ properties }) => properties.location === path)!;
      this.#byPath.set(path, { files: new Set() });
      this.#byElement.set(String(sink.properties.name), this.#byPath.get(path)!);
    }
  }

  /** Takes note of any message. */
  note(message: Message): void {
    const recording = this.#byElement.get(message.source);
    if (!recording || message.type !== "element") return;
    const { name, fields } = message;
    const path = String(fields.path);
    if (name === "segment-opened") {
      recording.files.add(path);
      [recording.current, recording.failure] = [path, undefined];
    } else if (name === "segment-closed") {
      recording.files.add(path);
      if (recording.current === path) recording.current = undefined;
    } else if (name === "segment-removed") recording.files.delete(path);
    else if (name === "segment-failed") {
      [recording.current, recording.failure] = [undefined, String(fields.reason)];
      for (const file of recording.files) if (isGone(file)) recording.files.delete(file);
    }
  }

  /** The recording that a sink with this path makes, if it is split. */
  of(path?: string): Readonly<Recording> | undefined {
    return this.#byPath.get(path ?? "");
  }

  /** The files that are being written, if any recording is split. */
  get current(): string[] | undefined {
    if (this.#byPath.size === 0) return undefined;
    return [...this.#byPath.values()].flatMap(({ current }) => current ?? []);
  }
}
