import { follow, limitsOf, openTemplate, ROW_OPTIONS } from "../batch/command.ts";
import { addressOf, QUEUE_OPTIONS, takeoverOf } from "../batch/queue/options.ts";
import { type Command, define, UsageError } from "../common/command.ts";

export const command: Command = define({
  about: 'Runs the rows that "gstpipe batch --queue" sends for a pipeline file, until it is ' +
    "stopped.\nInputs and outputs must be on storage that the machines share.",
  operands: "FILE",
  options: {
    ...QUEUE_OPTIONS,
    takeover: {
      value: "TIME",
      help: "How soon its rows go to another worker if it is lost; 20s by default",
    },
    ...ROW_OPTIONS,
  },
  examples: [
    "gstpipe worker card.yaml --queue redis://queue.lan",
    "gstpipe worker card.yaml --queue rediss://queue.lan:6380 --password-file redis.txt",
  ],
  run([path], options) {
    if (!options.queue) throw new UsageError("--queue is missing, as in --queue redis://HOST.");
    const working = {
      ...limitsOf(options),
      strict: options.strict,
      takeover: takeoverOf(options.takeover),
      address: addressOf(options.queue, options["password-file"]),
    };
    return follow(options, async (following) => {
      const template = await openTemplate(path, options.set);
      await (await import("../batch/queue/work.ts")).work(template, working, following);
    });
  },
});
