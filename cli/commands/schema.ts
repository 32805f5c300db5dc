import { jsonSchema } from "../../dsl/file/schema.ts";
import { type Command, define } from "../common/command.ts";
import { out } from "../common/terminal.ts";

export const command: Command = define({
  about: "Prints the JSON Schema of pipeline files, for completion and checks in editors.",
  operands: "",
  options: {},
  examples: ["gstpipe schema > pipeline.schema.json"],
  run: () => out.line(JSON.stringify(jsonSchema(), null, 2)),
});
