/**
 * The sections of the reference for the commands.
 * @module
 */
import { COMMANDS } from "../../cli/commands/mod.ts";
import { code, fenced, paragraphs, table } from "./markdown.ts";

/** Marks the flags in a line of help as code. */
const marked = (help: string) =>
  help.replace(/"(gstpipe [^"]+)"|--\w[\w-]*/g, (all, line) => code(line ?? all));

/** A section for each command. */
export function commandSections(): Promise<string[]> {
  return Array.fromAsync(COMMANDS, async ([name, [, load]]) => {
    const { about, operands, options, examples } = (await load()).command.usage;
    const flags = Object.entries(options).map(([flag, { short, value, help }]) => [
      (short ? `${code(`-${short}`)}, ` : "") + code(`--${flag}${value ? ` ${value}` : ""}`),
      `${marked(help)}.`,
    ]);
    return paragraphs(
      `## gstpipe ${name}`,
      code(["gstpipe", name, flags.length > 0 && "[OPTIONS]", operands].filter(Boolean).join(" ")),
      marked(about.replaceAll("\n", " ")),
      table(["Flag", "Meaning"], flags),
      fenced("sh", examples.join("\n")),
    );
  });
}
