import { type Command, define, UsageError } from "../common/command.ts";
import { SET, variables, withFile } from "../common/pipeline_file.ts";
import { play, PLAY_OPTIONS } from "../run/play.ts";

export const command: Command = define({
  about: "Runs a pipeline file, and lists the files that it wrote. Ctrl-C finishes them early.",
  operands: "FILE",
  options: {
    set: SET,
    control: { value: "[HOST:]PORT", help: "Watch and steer the run over HTTP, on loopback" },
    "token-file": { value: "FILE", help: "The token that --control asks for; any HOST needs one" },
    ...PLAY_OPTIONS,
  },
  examples: [
    'gstpipe run slate.yaml --set title="Back at six"',
    "gstpipe run show.yaml --json",
    "gstpipe run camera.yaml --control 8080",
  ],
  async run([path], options) {
    const { control: address, "token-file": tokenFile } = options;
    if (address === undefined && tokenFile !== undefined) {
      throw new UsageError("--token-file guards the control port. Give --control too.");
    }
    const control = address === undefined ? undefined : await import("../control/mod.ts");
    const access = control?.accessOf(address!, tokenFile);
    return await play(options, (run) =>
      withFile(path, variables(options.set), async (loaded) => {
        await using port = access && await control!.controlPort(access, loaded);
        await run(loaded.graph, port);
      }));
  },
});
