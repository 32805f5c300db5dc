/**
 * The files that a pipeline writes. An earlier file is replaced only by a finished one, and a
 * failed run leaves nothing behind but a recording.
 * @module
 */
import type { Pipeline } from "../../ffi/mod.ts";
import { PipelineError } from "../diagnostics/errors.ts";
import type { Warning } from "../diagnostics/warnings.ts";
import { fileFailure, folderOf, statIfPresent } from "./files.ts";
import type { FrameWatch } from "./frame_watch.ts";
import type { Plan, WriteMode } from "../plan.ts";
import { writersOf } from "./writers.ts";

interface Output {
  /** The name that the user gave. */
  readonly path: string;
  /** Where the pipeline writes. */
  readonly written: string;
  /** `direct` is a pipe or a device, which is neither made nor removed. */
  readonly mode: WriteMode | "direct";
  /** What `written` is renamed to: the file itself, where `path` is a link to it. */
  readonly target: string;
  readonly permissions?: number;
}

/** A file that the pipeline has finished, and that is not yet in place. */
export interface FinishedFile {
  /** The name that the user gave. */
  readonly path: string;
  /** Where it is now. */
  readonly written: string;
  readonly mode: WriteMode;
}

/** How a run's files are put in place. */
export interface CommitOptions {
  /** The run was stopped, or an input was damaged, so its files must not replace its inputs. */
  readonly isPartial: boolean;
  /** Is told of each file that takes another name. If it rejects, nothing is put in place. */
  readonly warn: (warning: Warning) => Promise<void>;
}

/** Temporary files that exist now, removed if the process exits first. */
const temporary = new Set<string>();

function remove(path: string): void {
  temporary.delete(path);
  try {
    Deno.removeSync(path);
  } catch { /* It was never made, or its folder is gone. */ }
}

function removeAll(): void {
  for (const path of temporary) remove(path);
}

function temporaryName(beside: string): string {
  return `${folderOf(beside)}/.gstpipe-${crypto.randomUUID().slice(0, 13)}.part`;
}

function freeName(path: string): string {
  let name = path;
  for (let count = 1; statIfPresent(name, Deno.lstatSync); count++) {
    name = path.replace(/\.\w+$/, `-${count}$&`);
  }
  return name;
}

/** Makes an empty file under a free name like `path`, so that no other run takes it. */
function reserve(path: string): string {
  while (true) {
    const name = freeName(path);
    try {
      Deno.openSync(name, { write: true, createNew: true }).close();
      return name;
    } catch (cause) {
      if (cause instanceof Deno.errors.AlreadyExists) continue;
      const { message, kind } = fileFailure("write", name, cause);
      throw new PipelineError(message, { kind, cause });
    }
  }
}

function plan(path: string, mode: WriteMode): Output {
  const existing = statIfPresent(path);
  if (existing && !existing.isFile) return { path, written: path, target: path, mode: "direct" };
  if (mode === "record") {
    const written = freeName(path);
    return { path: written, written, target: written, mode };
  }
  const target = existing ? Deno.realPathSync(path) : path;
  return {
    path,
    written: temporaryName(target),
    target,
    mode,
    permissions: existing?.mode ?? undefined,
  };
}

/** The outputs of one run. */
export class Outputs {
  readonly #planned = new Map<string, Output>();
  readonly #scratch = new Map<string, string>();
  readonly #opened: Output[] = [];
  #watch?: FrameWatch;
  #plan?: Plan;

  /** Where to write for the sake of `path`. Nothing is made yet. */
  pathFor(path: string, mode: WriteMode): string {
    const key = `${mode}:${path}`;
    if (!this.#planned.has(key)) this.#planned.set(key, plan(path, mode));
    return this.#planned.get(key)!.written;
  }

  /** A temporary name beside `path`, for an element's own use. */
  scratchFor(path: string): string {
    if (!this.#scratch.has(path)) this.#scratch.set(path, temporaryName(path));
    return this.#scratch.get(path)!;
  }

  /** Makes the plan's files, empty, or throws and leaves none. */
  async open(plan: Plan, pipeline: Pipeline): Promise<void> {
    const { outputs } = this.#plan = plan;
    if (outputs.length === 0) return;
    const { FrameWatch } = await import("./frame_watch.ts");
    this.#watch = new FrameWatch(
      pipeline,
      [...this.#planned.values()].map(({ written }) => written),
    );
    globalThis.addEventListener("unload", removeAll);
    for (const path of this.#scratch.values()) temporary.add(path);
    for (const { path, mode, element } of outputs) {
      const output = this.#planned.get(`${mode}:${path}`)!;
      try {
        if (output.mode !== "direct") {
          Deno.openSync(output.written, { write: true, createNew: true }).close();
        }
        this.#opened.push(output);
        if (output.mode === "replace") temporary.add(output.written);
        // A private file must not become readable by being replaced.
        if (output.permissions !== undefined) {
          Deno.chmodSync(output.written, output.permissions & 0o777 | 0o200);
        }
      } catch (cause) {
        this.discard();
        const { message, kind } = fileFailure("write", path, cause);
        throw new PipelineError(message, { kind, element, cause });
      }
    }
  }

  /**
   * Lets changes of state complete without data for the files. Another branch's sink holds the
   * stream up until then, so an encoder that looks ahead, or a muxer that writes at its end, would
   * never give them any.
   */
  skipPreroll(pipeline: Pipeline): void {
    // The property waits for a write, which to a pipe can take for ever.
    const files = this.#opened.filter(({ mode }) => mode !== "direct").map(({ written }) =>
      written
    );
    using stack = new DisposableStack();
    for (const sink of writersOf(pipeline, files, stack).values()) {
      if (sink.property("async")) sink.set("async", false);
    }
  }

  /** Whether a file has yet to get its first frame. */
  get isStarved(): boolean {
    return (this.#watch?.starved().size ?? 0) > 0;
  }

  /** The files of a pipeline that has ended, without pipes and devices. Throws if one is empty. */
  finished(): FinishedFile[] {
    const starved = this.#watch?.starved();
    return this.#opened.flatMap(({ path, written, mode }) => {
      if (mode === "direct") return [];
      if (!starved?.has(written) && statIfPresent(written)?.size) return [{ path, written, mode }];
      remove(written);
      throw new PipelineError(
        `No frame reached "${path}", so it was not written. Check that the source gives frames.`,
        { kind: "empty" },
      );
    });
  }

  /** Gives another name to each file that would replace an input. */
  async #spareInputs(warn: CommitOptions["warn"]): Promise<void> {
    const { isSameFile, pathsRead } = await import("./own_inputs.ts");
    const inputs = pathsRead(this.#plan!);
    for (const [index, output] of this.#opened.entries()) {
      const { path, target, mode } = output;
      if (mode !== "replace" || !inputs.some((input) => isSameFile(input, target))) continue;
      const spare = reserve(target.replace(/(\.\w+)?$/, ".partial$&"));
      this.#opened[index] = { ...output, path: spare, target: spare };
      await warn({
        message: `"${path}" is also an input, and this run did not get all of it, so it was ` +
          `left as it is. The result is in "${spare}".`,
      }).catch((error) => {
        remove(spare);
        throw error;
      });
    }
  }

  /** Puts the finished files in place, and gives their names. */
  async commit({ isPartial, warn }: CommitOptions): Promise<string[]> {
    try {
      if (this.finished().length > 0 && isPartial) await this.#spareInputs(warn);
      return this.#opened.map(({ path, written, target, mode }) => {
        try {
          if (mode === "replace") Deno.renameSync(written, target);
        } catch (cause) {
          const { message, kind } = fileFailure("write", path, cause);
          throw new PipelineError(message, { kind, cause });
        }
        return path;
      });
    } finally {
      this.discard();
    }
  }

  /** Removes all that is unfinished, except a recording that holds something. */
  discard(): void {
    this.#watch?.[Symbol.dispose]();
    for (const { written, mode } of this.#opened.splice(0)) {
      if (mode === "replace" || (mode === "record" && statIfPresent(written)?.size === 0)) {
        remove(written);
      }
    }
    for (const path of this.#scratch.values()) remove(path);
  }

  /** Puts the user's names in place of temporary ones. */
  restoreNames(text: string): string {
    for (const { written, path } of this.#planned.values()) {
      text = text.replaceAll(written, () => path);
    }
    for (const [path, scratch] of this.#scratch) text = text.replaceAll(scratch, () => path);
    return text;
  }
}
