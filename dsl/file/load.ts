/**
 * From a file's name to a pipeline whose errors point into the file.
 * @module
 */
import { dirname, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import * as z from "zod/mini";
import { checkElements } from "../../runtime/check/elements.ts";
import { checkFiles } from "../../runtime/check/files.ts";
import { PipelineError } from "../../runtime/diagnostics/errors.ts";
import { planFor, type Problem, type RunResult } from "../../runtime/mod.ts";
import type { Host, Plan } from "../../runtime/plan.ts";
import { ANY_HOST, compile } from "../compiler/compile.ts";
import type { Graph } from "../calls/graph.ts";
import { FORMAT_VERSION } from "./json.ts";
import { optional, path as pathSchema } from "../values/schemas.ts";
import { validate } from "../values/validate.ts";
import { Pipeline } from "../builders/pipeline.ts";
import type { CheckOptions, RunningPipeline, StartOptions } from "../builders/pipeline.ts";
import { readGraph } from "./chains.ts";
import { type Loaded, locate, trace } from "./places.ts";
import { numberIn } from "./scalars.ts";
import { Source } from "./source.ts";
import { readSource } from "./text.ts";
import { parseTree, type Table, without } from "./tree.ts";
import { fillVariables, type Given } from "./variables.ts";

const variable = z.union(
  [z.string(), z.number(), z.boolean()],
  "must be a string, a number or a boolean",
);
const loadOptions = optional({ vars: z.record(z.string(), z.optional(variable)) });

/** Comes before all else: a newer format's keys would only give misleading mistakes. */
function checkVersion(source: Source, root: Table): void {
  const given = root.entries.get("version")?.value;
  if (given === undefined) return;
  const version = (given.type === "leaf" && numberIn(given.text)) || 0;
  if (version > FORMAT_VERSION) {
    source.refuse(
      given.at,
      `The file is version ${version}, and this gstpipe reads up to version ${FORMAT_VERSION}. ` +
        "Upgrade gstpipe.",
    );
  }
  if (!Number.isInteger(version) || version < 1) {
    source.report(given.at, `"version" must be ${FORMAT_VERSION}, or be left out.`);
  }
}

/** A file can put pads and links where a launch string cannot have them, which builders prevent. */
export function compileSayable(source: Source, graph: Graph, host?: Host): Plan | undefined {
  try {
    return compile(graph, host);
  } catch (error) {
    if (!(error instanceof TypeError && /^Cannot (write|pass) /.test(error.message))) throw error;
    if (source.findings.length === 0) source.report(undefined, error.message);
  }
}

/**
 * Adds what GStreamer and the disk have to say about the parts that could be read. Links are not
 * judged, nor is the whole: what is wrong with them may only follow from the parts that are missing.
 */
async function checkRemainder(source: Source, graph: Graph): Promise<void> {
  const add = (problems: readonly Problem[]) =>
    problems.forEach((problem) => source.findings.push(trace(problem)));
  add(checkFiles(compile(graph)));
  if (Deno.permissions.querySync({ name: "ffi" }).state !== "granted") return;
  try {
    const plan = await planFor(
      (host) => compile(graph, { ...host, media: ANY_HOST.media, fetched: undefined }),
      {},
    );
    using scratch = new DisposableStack();
    add((await checkElements(plan, scratch)).problems);
  } catch (error) {
    // Without GStreamer, the file's own mistakes are still worth reporting.
    if (!(error instanceof PipelineError)) throw error;
  }
}

/** Parses a file of a version that can be read. */
export function readRoot(source: Source): Table {
  const root = parseTree(source);
  if (root.type !== "table") {
    const cure = / ! /.test(source.text) ? ' "gstpipe import" converts a launch line.' : "";
    source.refuse(root.at, `A pipeline file has the keys "from", "steps" and "to".${cure}`);
  }
  checkVersion(source, root);
  return root;
}

/** Fills in the variables and reads the graph. Mistakes are reported to `source`. */
export function readFilled(source: Source, root: Table, folder: string, given: Given): Loaded {
  const { filled, variables } = fillVariables(source, root, given);
  const ignored = [...filled.entries.keys()].filter((key) => /^(x-|\$schema$|version$)/.test(key));
  const graph = readGraph({ source, folder }, without(filled, ignored));
  return { graph, source, folder, given, variables };
}

/** Reads decoded text. `folder` is absolute. */
export async function loadSource(
  source: Source,
  folder: string,
  given: Given,
): Promise<Loaded> {
  const loaded = readFilled(source, readRoot(source), folder, given);
  const { graph } = loaded;
  const compiles = compileSayable(source, graph) !== undefined;
  if (source.findings.length === 0) return loaded;
  if (compiles && graph.length > 0) await checkRemainder(source, graph);
  throw source.error();
}

/** Reads the same text again, with these values in place of those that it had. */
export function reload({ source, folder, given }: Loaded, values: Given): Promise<Loaded> {
  return loadSource(new Source(source.name, source.text), folder, new Map([...given, ...values]));
}

/** Through symbolic links, so that `..` in the file means what it does to the system. */
function folderOf(path: string): string {
  // A pipe, such as a shell's <(…), is in no folder that the user chose.
  if (!Deno.statSync(path).isFile) return Deno.cwd();
  const folder = dirname(path);
  const mayLook = Deno.permissions.querySync({ name: "read", path: folder }).state === "granted";
  return mayLook ? Deno.realPathSync(folder) : resolve(folder);
}

/** The text of the file at `path`, and the folder that its paths start from. */
export async function readAt(path: string): Promise<{ source: Source; folder: string }> {
  const source = await readSource(path, () => Deno.openSync(path).readable);
  return { source, folder: folderOf(path) };
}

/** Reads the file at `path`. */
export async function loadFile(
  path: string,
  given: Given,
): Promise<Loaded> {
  const { source, folder } = await readAt(path);
  return await loadSource(source, folder, given);
}

function pipelineOf(loaded: Loaded): Pipeline {
  const located = <T>(work: Promise<T>) =>
    work.catch((error) => Promise.reject(locate(error, loaded)));
  return new class FilePipeline extends Pipeline {
    override check(options?: CheckOptions): Promise<void> {
      return located(super.check(options));
    }
    override run(options?: StartOptions): Promise<RunResult> {
      return located(super.run(options));
    }
    override async start(options?: StartOptions): Promise<RunningPipeline> {
      const running = await located(super.start(options));
      // `stop` gives this object's `done`, so it is changed in place.
      const done = Object.getOwnPropertyDescriptor(running, "done")!.get!;
      let ending: Promise<RunResult> | undefined;
      return Object.defineProperty(running, "done", { get: () => ending ??= located(done()) });
    }
  }(loaded.graph);
}

/** The work of `loadPipeline`. */
export async function load(path: string | URL, options: unknown): Promise<Pipeline> {
  const named = path instanceof URL || /^file:\/\//.test(path) ? fileURLToPath(path) : path;
  const file = validate("loadPipeline", "the path", pathSchema, named);
  const { vars = {} } = validate("loadPipeline", "the options", loadOptions, options);
  return pipelineOf(await loadFile(file, new Map(Object.entries(vars)) as Given));
}
