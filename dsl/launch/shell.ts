/**
 * Whole `gst-launch-1.0` command lines, in both directions. Between the shell and the launch parser
 * stands a third step: gst-launch puts a backslash before each space of an argument that is outside
 * double quotes, then joins the arguments with spaces.
 * @module
 */
import { excerpt, LaunchSyntaxError } from "./error.ts";
import { assertSayable } from "./escape.ts";
import { launchStringIn } from "./literals.ts";
import { parseLaunch } from "./parse.ts";
import { launchWords } from "./print.ts";
import { shellWords, type Word } from "./shell_words.ts";
import type { Line } from "./syntax.ts";
import { fromWindows, withBackslashes } from "./windows.ts";

/** What a command line says. */
export interface ShellLine {
  /** The pipeline. */
  lines: Line[];
  /** gst-launch's own options, and their values, as they were given. */
  flags: string[];
}

const COMMAND = /(?:^|\/)gst-launch(?:-1\.0|-0\.10)?(?:\.exe)?$/;
const WRAPPER = /^(?:sudo|env|exec|time|timeout|nice|nohup)$/;
const ASSIGNMENT = /^[A-Za-z_]\w*=/;
const FLAG = /^--?[A-Za-z]/;
const FLAG_WITH_VALUE =
  /^(?:-[a-z]*[Xp]|--exclude|--prog-name|--gst-(?:debug(?:-level|-color-mode)?|plugin-(?:path|load)))$/;

/**
 * Reads a pasted command line, a description with no command, or code that holds one as a string.
 * A prompt, `sudo`, environment settings, comments and trailing redirections are dropped. Nothing
 * is expanded or run.
 *
 * @throws {LaunchSyntaxError} With an offset into `line`.
 */
export function parseShellLine(line: string): ShellLine {
  const { text = line, origins } = launchStringIn(line) ?? {};
  let restore = <T>(read: T) => read;
  try {
    const posix = fromWindows(text);
    if (posix !== text) restore = withBackslashes;
    return restore(parsePosix(posix));
  } catch (error) {
    if (!(error instanceof LaunchSyntaxError)) throw error;
    const offset = origins ? origins[error.offset] ?? origins.at(-1)! + 1 : error.offset;
    throw new LaunchSyntaxError(offset, restore(error.cause), error.cure);
  }
}

function parsePosix(line: string): ShellLine {
  const faults: LaunchSyntaxError[] = [];
  const asLaunchString = (text: string) => ({ lines: parseLaunch(text), flags: [] });
  for (const read of mayBeLaunchString(line) ? [asLaunchString, asCommand] : [asCommand]) {
    try {
      return read(line);
    } catch (error) {
      if (!(error instanceof LaunchSyntaxError)) throw error;
      faults.push(error);
    }
  }
  // The reading that got further is the one that was meant.
  throw faults.reduce((first, second) => first.offset > second.offset ? first : second);
}

function asCommand(line: string): ShellLine {
  const words = afterCommand(shellWords(line));
  for (const { expansion } of words) if (expansion) throw expansion;
  const flags: string[] = [];
  const description: Word[] = [];
  for (let index = 0; index < words.length; index++) {
    const word = words[index];
    if (FLAG.test(word.text)) flags.push(word.text);
    else if (word.text !== "--") description.push(word);
    if (!FLAG_WITH_VALUE.test(word.text)) continue;
    if (++index === words.length) {
      throw new LaunchSyntaxError(word.start, `${word.text} has no value`, "Write one after it");
    }
    flags.push(words[index].text);
  }
  return { lines: parseArguments(description, line.length), flags };
}

/** Whether nothing outside double quotes shows that the text was written for a shell. */
function mayBeLaunchString(line: string): boolean {
  let inQuotes = false;
  for (const [mark] of line.matchAll(/\\[^]|["'`$“”‘’]|=~\/|gst-launch/g)) {
    if (mark === '"') inQuotes = !inQuotes;
    else if (!inQuotes && !mark.startsWith("\\")) return false;
  }
  return true;
}

function afterCommand(words: Word[]): Word[] {
  const command = words.findIndex(({ text }) => COMMAND.test(text) && !ASSIGNMENT.test(text));
  if (command < 0) return words;
  const first = words.slice(0, command).find(({ text }) => !ASSIGNMENT.test(text));
  if (first === undefined || WRAPPER.test(first.text)) return words.slice(command + 1);
  throw new LaunchSyntaxError(
    first.start,
    `The line runs ${excerpt(first.text)}, not gst-launch-1.0`,
    "Start it at gst-launch-1.0",
  );
}

/** The indexes of the spaces in an argument that gst-launch would escape. */
function exposedSpaces(argument: string): Set<number> {
  const spaces = new Set<number>();
  let inQuotes = false;
  for (let at = 0; at < argument.length; at++) {
    if (argument[at] === '"' && !(inQuotes && argument[at - 1] === "\\")) inQuotes = !inQuotes;
    else if (argument[at] === " " && !inQuotes) spaces.add(at);
  }
  return spaces;
}

function parseArguments(words: readonly Word[], lineEnd: number): Line[] {
  // gst-launch refuses a whole description in one argument, but there is no doubt what it means.
  const isWhole = words.length === 1 && /^[\w-]+ /.test(words[0].text);
  let text = "";
  const origins: number[] = [];
  for (const word of words) {
    const spaces = exposedSpaces(isWhole ? "" : word.text);
    for (const [at, origin] of word.origins.entries()) {
      if (spaces.has(at)) origins.push(origin);
      origins.push(origin);
      text += spaces.has(at) ? "\\ " : word.text[at];
    }
    origins.push(word.origins.at(-1) ?? word.start);
    text += " ";
  }
  try {
    return parseLaunch(text);
  } catch (error) {
    if (!(error instanceof LaunchSyntaxError)) throw error;
    throw new LaunchSyntaxError(origins[error.offset] ?? lineEnd, error.cause, error.cure);
  }
}

/**
 * A `gst-launch-1.0` command for a POSIX shell that builds the same pipeline as the lines.
 *
 * @throws {TypeError} On what a launch string cannot say.
 */
export function printShellLine(lines: readonly Line[], flags: readonly string[] = ["-e"]): string {
  for (const flag of flags) assertSayable(flag, "an option");
  const words = [...flags, ...launchWords(lines).flatMap(toArguments)];
  return ["gst-launch-1.0", ...words.map(shellQuote)].join(" ");
}

/** The arguments from which gst-launch puts this token together again. */
function toArguments(token: string): string[] {
  const spaces = exposedSpaces(token);
  const parts = [""];
  for (let at = 0; at < token.length; at++) {
    if (token[at] === "\\" && spaces.has(at + 1)) continue;
    if (!spaces.has(at) || token[at - 1] === "\\") parts[parts.length - 1] += token[at];
    // Only caps have bare spaces. Theirs carry no meaning, and "-1" alone would be an option.
    else if (token[at + 1] !== "-" && token[at + 1] !== " ") parts.push("");
  }
  return parts.flatMap(withinLimit);
}

/** Linux takes 128 kB in one argument, and a character may be three bytes of those. */
const LONGEST_ARGUMENT = 40_000;

/**
 * Cuts a long sequence between its parts. gst-launch puts a space back there, and the parser takes
 * away the backslashes that it adds before the other spaces.
 */
function withinLimit(argument: string): string[] {
  const pieces = [];
  while (argument.length > LONGEST_ARGUMENT) {
    const cut = argument.lastIndexOf(" | ", LONGEST_ARGUMENT);
    if (cut <= 0) break;
    pieces.push(argument.slice(0, cut));
    argument = argument.slice(cut + 1);
  }
  return [...pieces, argument];
}

function shellQuote(word: string): string {
  return /^(?:[\w+.,:/%@=-]+|!)$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
}
