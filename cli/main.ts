/**
 * The `gstpipe` command: runs, checks and converts pipeline files.
 *
 * ```sh
 * gstpipe run slate.yaml --set title="Back at six"
 * ```
 *
 * @module
 */
import config from "../deno.json" with { type: "json" };
import { suggestion } from "../runtime/diagnostics/suggest.ts";
import { COMMANDS } from "./commands/mod.ts";
import { UsageError } from "./common/command.ts";
import { reportFailure } from "./common/failure.ts";
import { out, table } from "./common/terminal.ts";

function overview(): string {
  return [
    "Runs GStreamer pipelines from YAML or JSON files.",
    `${out.bold("Usage:")} gstpipe COMMAND [OPTIONS]`,
    `${out.bold("Commands:")}\n${table([...COMMANDS].map(([name, [summary]]) => [name, summary]))}`,
    `${out.bold("Options:")}\n${
      table([["-h, --help", "Show this, or a command's help"], [
        "-V, --version",
        "Show the version",
      ]])
    }`,
    `${out.bold("Example:")}\n  gstpipe still cover.jpg --audio song.mp3 -o song.mp4`,
  ].join("\n\n");
}

async function dispatch([name, ...rest]: readonly string[]): Promise<number> {
  if (name === undefined) throw new UsageError(`A command is missing.\n\n${overview()}`, false);
  const wantsHelp = ["help", "--help", "-h"].includes(name);
  if (wantsHelp && COMMANDS.has(rest[0])) return await dispatch([rest[0], "--help"]);
  const entry = COMMANDS.get(name);
  if (wantsHelp) out.line(overview());
  else if (name === "-V" || [name, ...entry ? rest : []].includes("--version")) {
    out.line(`gstpipe ${config.version}`);
  } else if (entry) return await (await entry[1]()).command(name, rest);
  else {
    const cure = /\.(ya?ml|json)$/i.test(name)
      ? ` Did you mean "gstpipe run ${name}"?`
      : suggestion(
        name,
        name.startsWith("-") ? ["--help", "--version"] : [...COMMANDS.keys()],
        "commands",
      );
    throw new UsageError(`There is no command ${JSON.stringify(name)}.${cure}`);
  }
  return 0;
}

/**
 * Does what the command line asks.
 *
 * @param args The arguments after `gstpipe`.
 * @returns The exit code: 0, 1 for a failed run, or 2 for bad usage or a bad file.
 */
export async function main(args: readonly string[]): Promise<number> {
  try {
    return await dispatch(args);
  } catch (error) {
    return reportFailure(error, COMMANDS.has(args[0]) ? `gstpipe ${args[0]}` : "gstpipe");
  }
}

if (import.meta.main) Deno.exit(await main(Deno.args));
