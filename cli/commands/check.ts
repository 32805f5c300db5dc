import { Pipeline } from "../../dsl/builders/pipeline.ts";
import { type Command, define } from "../common/command.ts";
import { reportFailure } from "../common/failure.ts";
import { SET, variables, withFile } from "../common/pipeline_file.ts";
import { out } from "../common/terminal.ts";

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
