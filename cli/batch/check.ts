/**
 * The check of one row. It opens no input, so nothing that a file holds can hang or crash it.
 * @module
 */
import { resolve } from "node:path";
import { ANY_HOST, compile } from "../../dsl/compiler/compile.ts";
import type { Node } from "../../dsl/calls/graph.ts";
import { compileSayable } from "../../dsl/file/load.ts";
import { type Loaded, locate } from "../../dsl/file/places.ts";
import type { Template } from "../../dsl/file/template.ts";
import { checkElements } from "../../runtime/check/elements.ts";
import { checkFiles } from "../../runtime/check/files.ts";
import { CheckError } from "../../runtime/diagnostics/errors.ts";
import { pictureReader } from "../../runtime/host/pictures.ts";
import { planFor } from "../../runtime/mod.ts";
import type { Host, Plan, Problem } from "../../runtime/plan.ts";
import { requireGStreamer } from "../common/gstreamer.ts";
import { fileInTheWay, identityOf, inputsOf, outputsOf, unfitForBatch } from "./files.ts";
import { namingFault } from "./names.ts";

/** The cells of a row, by the names of their variables. */
export type Values = ReadonlyMap<string, string>;

/** A row in which no mistake was found. Paths are absolute. */
export interface CheckedRow {
  /** The file with the row's values filled in. */
  readonly loaded: Loaded;
  readonly inputs: readonly string[];
  /** Files, and patterns of pictures. There is at least one. */
  readonly outputs: readonly string[];
}

const SHAPES_KEPT = 100;

/** Checks rows against one file. */
export class RowChecker {
  readonly template: Template;
  readonly #asksGStreamer: boolean;
  /** The sets of elements and plain properties that GStreamer has passed. */
  readonly #shapes = new Set<string>();

  /** A machine that only sends rows to others needs no GStreamer, so it is not asked there. */
  constructor(template: Template, { runsHere = true } = {}) {
    this.template = template;
    this.#asksGStreamer = runsHere;
    if (runsHere) requireGStreamer();
  }

  /** An empty cell stands for its variable's default, if there is one. */
  #cells(values: Values): Values {
    return new Map(this.template.variables.flatMap(({ name, required }) => {
      const value = values.get(name);
      return value === undefined || (value === "" && !required) ? [] : [[name, value]];
    }));
  }

  /** The plan for any machine, but with the pictures that its folders of slides have now. */
  async #plan({ source, graph }: Loaded): Promise<Plan> {
    let hasFolder = false;
    const plan = compileSayable(source, graph, {
      ...ANY_HOST,
      folder: () => void (hasFolder = true),
    });
    if (!plan) throw source.error();
    if (!hasFolder) return plan;
    try {
      requireGStreamer();
    } catch {
      // Only a sender can be without it. The row is then never done here, and a worker decides.
      return plan;
    }
    return compile(graph, { ...ANY_HOST, folder: (await pictureReader()).folder });
  }

  #checkNames(plan: Plan, { folder, variables }: Loaded, row: Values): Problem[] {
    return outputsOf(plan).flatMap((output) => {
      const { path, origin } = output;
      const isPlain = plan.plainOutputs.includes(output);
      const key = isPlain ? "location" : undefined;
      const blocker = fileInTheWay(path);
      const message = namingFault({
        written: this.template.written(origin, key),
        base: isPlain ? Deno.cwd() : folder,
        path,
        isSeries: "mode" in output && output.mode === "series",
        variables,
        row,
      }) ?? (blocker && `Cannot write "${path}": "${blocker}" is a file, and not a folder.`);
      return message ? { message, origin, key } : [];
    });
  }

  /**
   * What the compiler and GStreamer find. The calls have checked their own options, so GStreamer is
   * asked again only when what is passed straight on differs, or to confirm a problem.
   */
  async #checkPipeline(plan: Plan, { graph }: Loaded): Promise<Problem[]> {
    // Whether sound can be copied is known only from a look into its file.
    const certain = ({ problems }: Plan) =>
      problems.filter(({ message }) => !message.startsWith("The sound cannot be copied. "));
    if (!this.#asksGStreamer) return certain(plan);
    const shape = JSON.stringify(plan.elements.map(({ make, properties, origin }) => {
      const isPlain = ["element", "caps", "bin"].includes((origin as Node | undefined)?.kind!);
      return [make, isPlain && { ...properties, location: undefined }];
    }));
    if (certain(plan).length === 0 && this.#shapes.has(shape)) return [];
    const { media, picture } = ANY_HOST;
    const blind = (host: Host) => ({ ...host, media, picture, fetched: undefined });
    const local = await planFor((host) => compile(graph, blind(host)), {});
    using scratch = new DisposableStack();
    const { problems } = await checkElements(local, scratch);
    if (this.#shapes.size === SHAPES_KEPT) this.#shapes.clear();
    if (problems.length === 0) this.#shapes.add(shape);
    return [...certain(local), ...problems];
  }

  /**
   * Values that are none of the file's open variables are passed over.
   *
   * @throws {CheckError} With the row's mistakes, each at its place in the pipeline file.
   */
  async check(values: Values): Promise<CheckedRow> {
    const row = this.#cells(values);
    const loaded = this.template.fill(row);
    const plan = await this.#plan(loaded);
    const [inputs, outputs] = [inputsOf(plan), outputsOf(plan)];
    const problems = [...unfitForBatch(plan), ...this.#checkNames(plan, loaded, row)];
    // As for a series, missing folders will be made.
    const made = problems.length > 0
      ? []
      : outputs.map((it) => ({ ...it, mode: "series" as const }));
    const read = new Set(inputs.map(identityOf));
    problems.push(
      ...checkFiles({ ...plan, outputs: made, plainOutputs: [] }),
      ...made.filter(({ path }) => read.has(identityOf(path))).map(({ path, origin }) => ({
        message: `"${path}" is also an input, so each run of the batch would change it again. ` +
          "Write to another file.",
        origin,
      })),
      ...await this.#checkPipeline(plan, loaded),
    );
    if (problems.length > 0) throw locate(new CheckError(problems), loaded);
    return { loaded, inputs, outputs: outputs.map(({ path }) => resolve(path)) };
  }
}
