import { PipelineError } from "../../runtime/diagnostics/errors.ts";
import type { Plan } from "../../runtime/plan.ts";
import { suggestion } from "../../runtime/diagnostics/suggest.ts";
import { type Command, define, UsageError } from "../common/command.ts";
import { toDot, toMermaid } from "../graph/drawing.ts";
import { localPlan } from "../common/local_plan.ts";
import { SET, variables, withFile } from "../common/pipeline_file.ts";
import { out } from "../common/terminal.ts";

async function toSvg(plan: Plan): Promise<string> {
  let dot: Deno.ChildProcess;
  try {
    dot = new Deno.Command("dot", { args: ["-Tsvg"], stdin: "piped", stdout: "piped" }).spawn();
  } catch (cause) {
    if (!(cause instanceof Deno.errors.NotFound)) throw cause;
    throw new PipelineError(
      "SVG needs Graphviz. On Debian and Ubuntu: sudo apt install graphviz",
      { kind: "not-found", cause },
    );
  }
  // If it stops reading, its exit code tells why.
  const writing = new Blob([toDot(plan)]).stream().pipeTo(dot.stdin).catch(() => {});
  const [{ code, stdout }] = await Promise.all([dot.output(), writing]);
  if (code === 0) return new TextDecoder().decode(stdout);
  throw new PipelineError(`Graphviz's dot failed with exit code ${code}.`, { kind: "other" });
}

const FORMATS = new Map<string, (plan: Plan) => string | Promise<string>>([
  ["dot", toDot],
  ["mermaid", toMermaid],
  ["svg", toSvg],
]);

export const command: Command = define({
  about: "Draws the elements that a file becomes, and their links. Passwords are left out.",
  operands: "FILE",
  options: {
    format: { value: "FORMAT", help: "dot (the default), mermaid, or svg with Graphviz" },
    set: SET,
  },
  examples: ["gstpipe graph slate.yaml --format svg > slate.svg"],
  async run([path], { format = "dot", set }) {
    const draw = FORMATS.get(format.toLowerCase());
    if (!draw) {
      const cure = suggestion(format, [...FORMATS.keys()]);
      throw new UsageError(`--format must be dot, mermaid or svg.${cure}`);
    }
    out.write(await draw(await withFile(path, variables(set), ({ graph }) => localPlan(graph))));
  },
});
