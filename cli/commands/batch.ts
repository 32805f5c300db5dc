import { CheckError } from "../../runtime/diagnostics/errors.ts";
import { follow, limitsOf, openTemplate, ROW_OPTIONS } from "../batch/command.ts";
import { runHere } from "../batch/local.ts";
import { SEND_OPTIONS, sendingOf } from "../batch/queue/options.ts";
import { openRows } from "../batch/rows/mod.ts";
import { type Command, define, UsageError } from "../common/command.ts";

export const command: Command = define({
  about:
    "Runs a pipeline file once for each row of a CSV, TSV or JSON file, whose columns set its " +
    "variables.\nRunning it again makes only what is missing, has failed or has changed.",
  operands: "FILE ROWS",
  options: {
    ...ROW_OPTIONS,
    force: { help: "Make every row, even one that is done" },
    ...SEND_OPTIONS,
  },
  examples: [
    "gstpipe batch card.yaml guests.csv",
    "gstpipe batch cover.yaml tracks.json --jobs 4 --timeout 5m",
    "gstpipe batch card.yaml guests.csv --queue redis://queue.lan",
  ],
  run([path, rowsPath], options) {
    const { strict, force } = options;
    const limits = limitsOf(options);
    const sending = sendingOf(options);
    if (path === "-" && rowsPath === "-") {
      throw new UsageError("Only one of FILE and ROWS can be standard input.");
    }
    return follow(options, async (following) => {
      const template = await openTemplate(path, options.set);
      using rows = await openRows(rowsPath, template.variables);
      if (strict && rows.warnings.length > 0) {
        const strictly = (text: string) => ({ message: `${text} (A warning fails a strict run.)` });
        throw new CheckError(rows.warnings.map(strictly));
      }
      for (const warning of rows.warnings) following.display.warn(warning);
      if (!sending) return await runHere(template, rows, { ...limits, strict, force }, following);
      await (await import("../batch/queue/send.ts")).send(template, rows, sending, following);
    });
  },
});
