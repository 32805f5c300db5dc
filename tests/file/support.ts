import { assert, assertEquals, assertRejects } from "@std/assert";
import { CheckError, type LoadOptions, loadPipeline, type Pipeline } from "gstpipe";
import { scratch } from "../support/system.ts";

type Vars = LoadOptions["vars"];

/** Loads a file that holds `content`. Its folder is gone by the time the pipeline is returned. */
export async function load(content: string | Uint8Array, vars?: Vars): Promise<Pipeline> {
  await using dir = await scratch();
  const bytes = typeof content === "string" ? new TextEncoder().encode(content) : content;
  await Deno.writeFile(dir("job.YAML"), bytes);
  return await loadPipeline(dir("job.YAML"), { vars });
}

/** The data of these steps, loaded between a source and a sink. */
export async function stepsOf(steps: string, vars?: Vars, head = ""): Promise<unknown> {
  return (await load(`${head}\nfrom: test\nto: fake\nsteps:\n${steps}`, vars)).toJSON().steps;
}

/** The messages of all that loading and then checking find, each from its line number on. */
export async function mistakes(content: string | Uint8Array, vars?: Vars): Promise<string[]> {
  const error: CheckError = await assertRejects(
    async () => await (await load(content, vars)).check(),
    CheckError,
  );
  return error.problems.map(({ message }) => message.replace(/^.*?job\.YAML: ?/, ""));
}

/** Asserts that the file has exactly these mistakes, in this order. */
export async function assertMistakes(content: string | Uint8Array, ...expected: RegExp[]) {
  const found = await mistakes(content);
  assertEquals(found.length, expected.length, found.join("\n"));
  expected.forEach((pattern, index) => assert(pattern.test(found[index]), found[index]));
}
