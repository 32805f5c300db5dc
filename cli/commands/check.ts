import { Pipeline } from "../../dsl/pipeline.ts";
import { type Command, define } from "../command.ts";
import { reportFailure } from "../failure.ts";
import { SET, variables, withFile } from "../pipeline_file.ts";
import { out } from "../terminal.ts";

export const command: Command = define({
  about: "Reports the mistakes in each file, all at once. Plays and writes nothing.",
  operands: "FILE...",
  options: { set: SET },
  examples: ["gstpipe check slate.yaml show.yaml"],
  async run(paths, { set }) {
    const given = variables(set);
    let code = 0;
    for (const path of paths) {
      try {
        await withFile(path, given, ({ graph }) => new Pipeline(graph).check());
        out.line(`${path}: ${out.green("ok")}`);
      } catch (error) {
        code = Math.max(code, reportFailure(error));
      }
    }
    return code;
  },
});
