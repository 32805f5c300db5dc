import { ElementFactory, GstError } from "../../ffi/mod.ts";
import { PipelineError } from "../../runtime/diagnostics/errors.ts";
import { packageOf } from "../../runtime/host/packages.generated.ts";
import { loadOwnPlugin } from "../../runtime/plugin/load.ts";
import { suggestion } from "../../runtime/diagnostics/suggest.ts";
import { type Command, define, UsageError } from "../common/command.ts";
import { elementPage } from "../inspect/element_page.ts";
import { requireGStreamer } from "../common/gstreamer.ts";
import { err, out, terminalWidth } from "../common/terminal.ts";

/** The elements that have every word. Those with the words in their names come first. */
function search(all: readonly ElementFactory[], query: string): ElementFactory[] {
  const words = query.toLowerCase().split(/\s+/);
  const plain = (text: string) => text.toLowerCase().replaceAll(".", "");
  const has = (text: string) => words.every((word) => plain(text).includes(plain(word)));
  return all.filter(({ name, longName, klass, description }) =>
    has(`${name} ${longName} ${klass.replace("Codec", "")} ${description}`)
  ).sort((a, b) => Number(has(b.name)) - Number(has(a.name)) || (a.name < b.name ? -1 : 1));
}

function list(found: readonly ElementFactory[]): string {
  const width = Math.min(24, Math.max(...found.map(({ name }) => name.length)));
  return found.map(({ name, longName }) => {
    const room = out.isTerminal ? terminalWidth() - Math.max(width, name.length) - 3 : Infinity;
    return `${out.bold(name.padEnd(width))}  ${longName.slice(0, Math.max(0, room))}`.trimEnd();
  }).join("\n");
}

function describe(factory: ElementFactory): string {
  try {
    return elementPage(factory);
  } catch (cause) {
    if (!(cause instanceof GstError)) throw cause;
    throw new PipelineError(cause.message, { kind: "other", cause });
  }
}

export const command: Command = define({
  about: "Shows an element's pads and properties, with a snippet to paste.\n" +
    "Any other word searches the elements, and no word lists them all.",
  operands: "[NAME...]",
  options: {},
  examples: ["gstpipe inspect videoflip", "gstpipe inspect h264 encoder"],
  async run(words) {
    requireGStreamer();
    const failure = await loadOwnPlugin();
    if (failure) err.line(`${err.yellow("warning:")} ${failure}`);
    using held = new DisposableStack();
    const all = ElementFactory.list().map((factory) => held.use(factory));
    const query = words.join(" ").trim();
    const exact = all.find(({ name }) => name === query);
    if (exact) return out.line(describe(exact));

    const debianPackage = packageOf(query);
    if (debianPackage) {
      throw new PipelineError(
        `"${query}" is not installed. On Debian and Ubuntu: sudo apt install ${debianPackage}`,
        { kind: "not-found" },
      );
    }
    const found = search(all, query);
    if (found.length > 0) return out.line(list(found));
    const cure = suggestion(query, all.map(({ name }) => name)) ||
      ' "gstpipe inspect" alone lists them all.';
    throw new UsageError(`No element matches ${JSON.stringify(query)}.${cure}`, false);
  },
});
