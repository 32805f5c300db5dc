/**
 * The files that a pipeline writes. An earlier file is replaced only by a finished one, and a
 * failed run leaves nothing behind but a recording.
 * @module
 */
import type { Pipeline } from "../../ffi/mod.ts";
import { PipelineError } from "../diagnostics/errors.ts";
import type { Warning } from "../diagnostics/warnings.ts";
import {
  fileFailure,
  folderOf,
  isGone,
  nameOf,
  partPrefix,
  refuseReadOnly,
  statIfPresent,
  targetOf,
} from "./files.ts";
import type { FrameWatch } from "./frame_watch.ts";
import type { Parts } from "./parts.ts";
import type { Plan, WriteMode } from "../plan.ts";
import { Segments } from "./segments.ts";
import { writersOf } from "./writers.ts";

interface Output {
  /** The name that the user gave. */
  readonly path: string;
  /** Where the pipeline writes. */
  readonly written: string;
  /** `direct` is a pipe, a device or an element's own files, which are neither made nor removed. */
  readonly mode: Exclude<WriteMode, "ongoing" | "segments"> | "direct";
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

/** The runs that are open now. One that reads frames may feed another, through the script. */
const runs = new Set<Outputs>();

function remove(path: string): void {
  try {
    Deno.removeSync(path);
  } catch { /* Its folder is gone. */ }
}

/** The error of a file that cannot be written. */
export function writeError(path: string, cause: unknown, element?: string): PipelineError {
  const { message, kind } = fileFailure("write", path, cause);
  return new PipelineError(message, { kind, element, cause });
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
      if (!(cause instanceof Deno.errors.AlreadyExists)) throw writeError(name, cause);
    }
  }
}

function putInPlace({ written, target }: Output): void {
  Deno.renameSync(written, target);
}

function plan(path: string, mode: WriteMode, partBeside: (path: string) => string): Output {
  if (mode === "series") {
    return { path, written: `${partBeside(path)}/${nameOf(path)}`, target: path, mode };
  }
  const existing = statIfPresent(path);
  if (mode === "ongoing" || mode === "segments" || (existing && !existing.isFile)) {
    return { path, written: path, target: path, mode: "direct" };
  }
  if (mode === "record" && existing) {
    const written = freeName(path);
    return { path: written, written, target: written, mode };
  }
  const target = targetOf(path);
  if (mode === "record") return { path, written: target, target, mode };
  const permissions = existing?.mode ?? undefined;
  return { path, written: partBeside(target), target, mode, permissions };
}

/** The outputs of one run. */
export class Outputs {
  readonly segments = new Segments();
  readonly #id = crypto.randomUUID().slice(0, 13);
  /** Each temporary name, and the user's name that it stands for. */
  readonly #temporary = new Map<string, string>();
  readonly #planned = new Map<string, Output>();
  readonly #scratch = new Map<string, string>();
  #opened: Output[] = [];
  /** Its own plan, and those whose frames it may be fed. */
  readonly #readers = new Set<Plan>();
  /** Inputs that are in memory, and what messages call each. */
  readonly #inputs = new DisposableStack();
  readonly #labels = new Map<string, string>();
  #plan?: Plan;
  #parts?: Parts;
  #held?: Disposable;
  #watch?: FrameWatch;

  #partFor(path: string, beside: string): string {
    const name = `${folderOf(beside)}/${partPrefix(this.#id)}${this.#temporary.size}.part`;
    this.#temporary.set(name, path);
    return name;
  }

  /** Where to write for the sake of `path`. Nothing is made yet. */
  pathFor(path: string, mode: WriteMode): string {
    return this.#planned.getOrInsertComputed(
      `${mode}:${path}`,
      () => plan(path, mode, (target) => this.#partFor(path, target)),
    ).written;
  }

  /** A temporary name beside the output `path`, for an element's own use. */
  scratchFor(path: string): string {
    const beside = this.#planned.get(`replace:${path}`)?.target ?? path;
    return this.#scratch.getOrInsertComputed(path, () => this.#partFor(path, beside));
  }

  #meetOthers(plan: Plan): void {
    this.#plan = plan;
    this.#readers.add(plan);
    for (const other of runs) {
      for (const [fed, reader] of [[this, other.#plan!], [other, plan]] as const) {
        if (reader.frameSink && fed.#plan!.supplies.length > 0) fed.#readers.add(reader);
      }
    }
    if (plan.frameSink || plan.supplies.length > 0) runs.add(this);
  }

  #make(output: Output): void {
    const { written, mode, permissions } = output;
    if (mode === "series") this.#parts!.addFolder(folderOf(written));
    else if (mode !== "direct") Deno.openSync(written, { write: true, createNew: true }).close();
    this.#opened.push(output);
    if (mode === "replace") this.#parts!.add(written);
    // A private file must not become readable by being replaced.
    if (permissions !== undefined) Deno.chmodSync(written, permissions & 0o777 | 0o200);
  }

  /** Makes the plan's files, empty. If it throws, `discard` leaves none. */
  async open(plan: Plan, pipeline: Pipeline): Promise<void> {
    this.#meetOthers(plan);
    this.segments.follow(plan);
    const hasMuxerFile = plan.elements.some(({ properties }) => "faststart" in properties);
    if (plan.outputs.length === 0 && !hasMuxerFile) return;
    const [{ FrameWatch }, { Parts }] = await Promise.all([
      import("./frame_watch.ts"),
      import("./parts.ts"),
    ]);
    const forEach = (step: (output: Output) => unknown) => {
      for (const { path, mode, element } of plan.outputs) {
        try {
          step(this.#planned.get(`${mode}:${path}`)!);
        } catch (cause) {
          throw writeError(path, cause, element);
        }
      }
    };
    const parts = this.#parts = new Parts();
    forEach(({ path, mode }) => mode === "series" && parts.makeFolder(path));
    parts.claim(this.#id, [...this.#temporary.keys()]);
    forEach((output) => this.#make(output));
    this.#watch = new FrameWatch(pipeline, this.#opened.map(({ written }) => written));
    this.#held = this.#parts.holdFor(pipeline);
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

  /** Whether no file has had a frame. */
  get isEmpty(): boolean {
    return (this.#watch?.starved().size ?? 0) === this.#opened.length;
  }

  /** Throws if an unfinished file has been taken away, as all that is written to it is then lost. */
  checkPresent(modes: readonly WriteMode[] = ["replace"]): void {
    for (const { path, written, mode } of this.#opened) {
      if (mode === "direct" || !modes.includes(mode) || !isGone(written)) continue;
      const what = isGone(folderOf(written)) ? "its folder" : "the unfinished file";
      throw new PipelineError(
        `Cannot write "${path}": ${what} was removed or moved during the run. Run it again.`,
        { kind: "not-found" },
      );
    }
  }

  /** The files of a pipeline that has ended, without pipes and devices. Throws if one is empty. */
  finished(): FinishedFile[] {
    this.checkPresent(["replace", "record"]);
    const starved = this.#watch?.starved();
    return this.#opened.flatMap(({ path, written, mode }) => {
      if (mode === "direct" || mode === "series") {
        if (!this.segments.of(path) || !starved?.has(written)) return [];
      } else if (!starved?.has(written) && statIfPresent(written)?.size) {
        return [{ path, written, mode }];
      } else remove(written);
      throw new PipelineError(
        `No frame reached "${path}", so it was not written. Check that the source gives frames.`,
        { kind: "empty" },
      );
    });
  }

  /** Puts the files of each series in the place of the series. */
  async #listSeries(warn: CommitOptions["warn"]): Promise<void> {
    for (const series of this.#opened.filter(({ mode }) => mode === "series")) {
      const { leftOver, membersOf } = await import("./series.ts");
      const members = membersOf(series.path, series.written).map(({ path, written }) => {
        const member = plan(path, "replace", () => written);
        if (member.mode === "direct") {
          throw writeError(path, "something other than a file has its name");
        }
        if (member.permissions) Deno.chmodSync(written, member.permissions & 0o777 | 0o200);
        return member;
      });
      for (const warning of leftOver(series.path, series.written)) await warn(warning);
      this.#opened = this.#opened.flatMap((output) => output === series ? members : output);
    }
  }

  /** Gives another name to each file that would replace an input. */
  async #spareInputs(warn: CommitOptions["warn"]): Promise<void> {
    const { reads } = await import("./own_inputs.ts");
    for (const [index, output] of this.#opened.entries()) {
      const { path, target, mode } = output;
      if (mode !== "replace" || !statIfPresent(target)) continue;
      if (![...this.#readers].some((plan) => reads(plan, target))) continue;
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
      await this.#listSeries(warn);
      if (this.finished().length > 0 && isPartial) await this.#spareInputs(warn);
      // A file may have been made read-only meanwhile, and then none is replaced.
      for (const step of [({ target }: Output) => refuseReadOnly(target), putInPlace]) {
        for (const output of this.#opened.filter(({ mode }) => mode === "replace")) {
          try {
            step(output);
          } catch (cause) {
            throw writeError(output.path, cause);
          }
        }
      }
      return this.#opened.flatMap(({ path }) => {
        const files = this.segments.of(path)?.files;
        return files ? [...files].filter((file) => !isGone(file)) : path;
      });
    } finally {
      this.discard();
    }
  }

  /** Removes all that is unfinished, except a recording that holds something. */
  discard(): void {
    runs.delete(this);
    this.#watch?.[Symbol.dispose]();
    for (const { written, mode } of this.#opened.splice(0)) {
      if (mode === "record" && statIfPresent(written)?.size === 0) remove(written);
    }
    this.#parts?.[Symbol.dispose]();
  }

  /** Keeps an input that is in memory until `release`. */
  keepInput(file: Disposable & { readonly name: string }, label: string): void {
    if (this.#inputs.disposed) return file[Symbol.dispose]();
    this.#labels.set(this.#inputs.use(file).name, label);
  }

  /** Closes the files that were kept open for the pipeline, which must be closed by now. */
  release(): void {
    this.#held?.[Symbol.dispose]();
    this.#inputs.dispose();
  }

  /** Puts the user's names in place of temporary ones. */
  restoreNames(text: string): string {
    for (const [name, path] of this.#temporary) {
      const folder = path.slice(0, -nameOf(path).length);
      text = text.replaceAll(`${name}/`, () => folder).replaceAll(name, () => path);
    }
    for (const [name, label] of this.#labels) {
      text = text.replaceAll(`"${name}"`, () => `"${label}"`);
    }
    return text;
  }
}
