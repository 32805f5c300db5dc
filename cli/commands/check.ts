import { Pipeline } from "../../dsl/builders/pipeline.ts";
import { printable, printableMessage } from "../../runtime/diagnostics/printable.ts";
import type { Warning } from "../../runtime/mod.ts";
import { type Command, define } from "../common/command.ts";
import { reportFailure } from "../common/failure.ts";
import { SET, variables, withFile } from "../common/pipeline_file.ts";
import { err, out } from "../common/terminal.ts";

export const command: Command = define({
  about: "Reports the mistakes in each file, all at once. Plays and writes nothing.",
  operands: "FILE...",
  options: { set: SET, strict: { help: "Take a warning for a mistake" } },
  examples: ["gstpipe check slate.yaml show.yaml"],
  async run(paths, { set, strict }) {
    const given = variables(set);
    let code = 0;
    for (const path of paths) {
      const onWarning = ({ message }: Warning) =>
        err.line(`${printable(path)}: ${err.yellow("warning:")} ${printableMessage(message)}`);
      try {
        await withFile(
          path,
          given,
          ({ graph }) => new Pipeline(graph).check({ strict, onWarning }),
        );
        out.line(`${printable(path)}: ${out.green("ok")}`);
      } catch (error) {
        code = Math.max(code, reportFailure(error));
      }
    }
    return code;
  },
});
