import { type Command, define } from "../common/command.ts";
import { SET, variables, withFile } from "../common/pipeline_file.ts";
import { play, PLAY_OPTIONS } from "../run/play.ts";

export const command: Command = define({
  about: "Runs a pipeline file, and lists the files that it wrote. Ctrl-C finishes them early.",
  operands: "FILE",
  options: { set: SET, ...PLAY_OPTIONS },
  examples: ['gstpipe run slate.yaml --set title="Back at six"', "gstpipe run show.yaml --json"],
  run: ([path], options) =>
    play(options, (run) => withFile(path, variables(options.set), ({ graph }) => run(graph))),
});
