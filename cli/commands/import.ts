import { stringify } from "yaml";
import { Source } from "../../dsl/file/source.ts";
import { readSource } from "../../dsl/file/text.ts";
import { graphFromLines } from "../../dsl/builders/from_launch.ts";
import type { Graph } from "../../dsl/calls/graph.ts";
import { graphJson } from "../../dsl/file/json.ts";
import { LaunchSyntaxError } from "../../dsl/launch/error.ts";
import { parseShellLine, type ShellLine } from "../../dsl/launch/shell.ts";
import { HIDDEN, overlap, redactSetting } from "../../runtime/diagnostics/redact.ts";
import { secretsInText } from "../../runtime/diagnostics/secrets.ts";
import { type Command, define } from "../common/command.ts";
import { scriptOf } from "../import/script.ts";
import { err, out } from "../common/terminal.ts";

function readLine(words: readonly string[]): Source | Promise<Source> {
  if (words.length === 1) {
    if (words[0] === "-") return readSource("<stdin>", () => Deno.stdin.readable);
    return new Source("<line>", words[0].replaceAll("\r\n", "\n"));
  }
  // The shell has already split a line that was not in quotes.
  const quoted = words.map((word) =>
    /^[\w+.,:/%@=!-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`
  );
  return new Source("<line>", quoted.join(" "));
}

/** A cause may quote the line from its offset on, cut so that a secret is no longer known for one. */
function causeOf({ cause, offset }: LaunchSyntaxError, line: string): string {
  return cause.replace(/(?<=")(?:\\.|[^"\\])+(?=")/, (piece) => {
    const quoted = { start: offset, end: offset + piece.length };
    const secrets = secretsInText(line).filter((secret) => overlap(secret, quoted));
    if (secrets.length === 0) return piece;
    const startsOutside = secrets.every(({ start }) => start > offset);
    const shown = redactSetting("", piece);
    return startsOutside && shown !== piece ? shown : HIDDEN;
  });
}

function parse(source: Source): ShellLine {
  try {
    return parseShellLine(source.text);
  } catch (error) {
    if (!(error instanceof LaunchSyntaxError)) throw error;
    source.refuse(error.offset, `${causeOf(error, source.text)}. ${error.cure}.`);
  }
}

/** The pipeline file for a launch line's graph. */
export function yamlOf(graph: Graph): string {
  return stringify(graphJson(graph), { lineWidth: 0, blockQuote: false, compat: "yaml-1.1" });
}

export const command: Command = define({
  about: "Turns a gst-launch-1.0 line into a pipeline file. Nothing in the line is run.\n" +
    "It may come from Windows, or be a string in Python or C code.\n" +
    'Give the line in quotes, or "-" to read it from standard input.',
  operands: "LINE...",
  verbatim: true,
  options: { ts: { help: "Print a TypeScript script in place of YAML" } },
  examples: [
    "gstpipe import 'gst-launch-1.0 -v videotestsrc ! autovideosink' > bars.yaml",
    "gstpipe import --ts - < pasted.txt > job.ts",
  ],
  async run(words, { ts }) {
    const { lines, flags } = parse(await readLine(words));
    const graph = graphFromLines(lines);
    out.write(ts ? scriptOf(graph) : yamlOf(graph));
    // A stop always finishes the outputs, as -e asks.
    const dropped = flags.filter((flag) => !["-e", "--eos-on-shutdown"].includes(flag));
    if (dropped.length > 0) err.line(`Left out gst-launch's own options: ${dropped.join(" ")}`);
  },
});
