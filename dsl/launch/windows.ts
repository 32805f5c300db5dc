/**
 * Rewrites a line from Windows for the reader of POSIX lines, character for character, so that
 * offsets stay true. People mean each backslash of a path, which a shell and GStreamer both drop.
 * @module
 */
import { excerpt, LaunchSyntaxError } from "./error.ts";

/** Stand for a path's backslash, and for the twin of a doubled one, while the line is read. */
const [KEPT, DROPPED] = ["\u{fdd0}", "\u{fdd1}"];

const PROMPT = /^\s*(?:PS )?[A-Za-z]:\\[^>\n!]*>/;
const FOLDER = String.raw`(?:[A-Za-z]:|\.|%\w+%)\\`;
const COMMAND = new RegExp(
  String.raw`^\s*(?:& *)?(?:"${FOLDER}[^"\n]*gst-launch-1\.0(?:\.exe)?"|` +
    String.raw`${FOLDER}\S*gst-launch-1\.0(?:\.exe)?)`,
);
/** A drive, a share, a folder by dots, or a relative path that ends in a file's extension. */
const START = String.raw`(?:(?:file:/+)?[A-Za-z]:\\|\\{2,4}\w[\w.-]*\\|\.\.?\\|` +
  String.raw`(?=[\w.-]+\\{1,2}\w[\w%\\-]*\.[A-Za-z]\w{1,3}(?![^\s"'])))`;
const KEY = String.raw`[\w:-]{1,64}=`;
/** A value in quotes, a whole argument in quotes, or a bare value. */
const PATH = new RegExp(
  [
    ...[`"`, "'"].map((mark) =>
      String.raw`(?<=(?:^|[\s'])${KEY}${mark}|\s${mark}${KEY})${START}[^${mark}\n]*`
    ),
    String.raw`(?<=(?:^|\s)${KEY})${START}[^\s"']*`,
  ].join("|"),
  "g",
);

function markPath(path: string): string {
  const runs = path.match(/\\+/g)!;
  if (runs.every(({ length }) => length % 2 === 0)) return path.replaceAll("\\\\", KEPT + DROPPED);
  // Doubled ones, and then a lone one at the end, are launch syntax that escapes a quote.
  const isEscaped = path.endsWith("\\") && runs.length > 1 &&
    runs.slice(0, -1).every(({ length }) => length % 2 === 0);
  return isEscaped ? path : path.replaceAll("\\", KEPT);
}

function refuse(line: string, pattern: RegExp, cause: string, cure: string): void {
  const found = pattern.exec(line);
  if (found) throw new LaunchSyntaxError(found.index, `${excerpt(found[0])} ${cause}`, cure);
}

/** The line as a POSIX shell would need it. Pass what is read from it to {@link withBackslashes}. */
export function fromWindows(pasted: string): string {
  const marked = pasted.replace(PROMPT, (prompt) => " ".repeat(prompt.length))
    .replace(COMMAND, (command) => "gst-launch-1.0".padStart(command.length))
    .replace(PATH, markPath);
  const continues = /(?:\^| `)[ \t]*\r?\n|\^!/;
  const hasPath = marked.includes(KEPT);
  const isCommand = /gst-launch-1\.0\.exe/.test(pasted) || PROMPT.test(pasted);
  const unquoted = marked.replace(/"(?:\\.|[^"\\])*"|'[^']*'/gs, (text) => " ".repeat(text.length));
  if (!hasPath && !isCommand && !continues.test(unquoted)) return pasted;
  const cure = "Write the value in its place";
  refuse(marked, /%[A-Z][A-Z\d_]+%/, "is a variable that cmd.exe would expand", cure);
  if (hasPath) {
    const cause = "looks like the rest of a Windows path";
    refuse(unquoted, /(?<= )[\w.-]+\\\w\S*/, cause, "Put a path with spaces in double quotes");
  }
  // cmd.exe escapes with a caret, and PowerShell continues a line with a backtick.
  const escapes = new Set(unquoted.matchAll(/\^|`(?=[ \t]*\r?\n)/g).map(({ index }) => index));
  return marked.replace(/[\^`]/g, (mark, index) => escapes.has(index) ? "\\" : mark);
}

/** Plain data that was read from such a line, with the backslashes of its paths put back. */
export function withBackslashes<T>(read: T): T {
  return JSON.parse(JSON.stringify(read).replaceAll(KEPT, "\\\\").replaceAll(DROPPED, ""));
}
