/**
 * The sections of the reference for functions, methods and the calls of the language.
 * @module
 */
import { stringify } from "yaml";
import type { Signature } from "../../dsl/calls/definition.ts";
import { takesOptionsFirst } from "../../dsl/file/calls.ts";
import { pipeline } from "../../mod.ts";
import { fieldsOf, type Method } from "./api.ts";
import { code, fenced, optionTable, paragraphs, type Report, type Row } from "./markdown.ts";
import type { Values } from "./values.ts";

/** What a section is made from. */
export interface Entry {
  /** As a script writes it: `src.image`. */
  readonly title: string;
  readonly method: Method;
  /** Its row in the table of calls, if it has one. */
  readonly call?: Signature;
  /** Whether a pipeline file can say it. */
  readonly inFiles: boolean;
}

/** What the last statement of an example builds, as a pipeline file. */
async function asFile(example: string): Promise<string> {
  const module = example.replace(/^(?=\w(?![^]*\n\w))/m, "export default ");
  const built = await import(`data:application/typescript,${encodeURIComponent(module)}`);
  const { version: _, ...file } = pipeline(built.default).toJSON();
  return stringify(file, { lineWidth: 0 });
}

function rowsOf({ method: { name, parameters }, call }: Entry, values: Values): Row[] {
  const fields = () => fieldsOf(parameters.at(-1)?.type ?? "");
  if (!call) return parameters.at(-1)?.name === "options" ? fields() : [];
  const { argument, options, nests, needsCode, defaultArgument } = call;
  if (takesOptionsFirst(call) && parameters[0]?.name !== name) return values.rowsOf(argument);
  const own = options ? values.rowsOf(options) : [];
  if (nests || needsCode) return own;
  const usual = defaultArgument ? ` The default is ${code(JSON.stringify(defaultArgument))}.` : "";
  return [{
    name: parameters[0].name,
    type: values.typeOf(argument),
    optional: Boolean(usual),
    description: `This is the first argument. In a file, the key ${code(name)} holds it.${usual}`,
  }, ...own];
}

/** The section of one function or method. */
export async function section(entry: Entry, values: Values, report: Report): Promise<string> {
  const { title, method: { parameters, prose, example = "" }, inFiles } = entry;
  const taken = parameters.map(({ name, optional }) => optional ? `${name}?` : name);
  return paragraphs(
    `## ${title}`,
    parameters.length > 0 && code(`${title}(${taken.join(", ")})`),
    prose,
    optionTable(title, rowsOf(entry, values), report),
    example && fenced("ts", example.replace(/^import .*\n/gm, "")),
    inFiles && example && fenced("yaml", await asFile(example)),
  );
}
