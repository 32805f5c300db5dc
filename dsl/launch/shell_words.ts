/**
 * Splits one pasted command into words as a POSIX shell would, without expanding or running anything.
 * Brackets, braces and wildcards are ordinary characters, as the people who paste them mean them.
 * @module
 */
import { excerpt, LaunchSyntaxError } from "./error.ts";

/** One argument, with its quotes removed. */
export interface Word {
  text: string;
  /** Where it starts in the line. */
  readonly start: number;
  /** For each character of `text`, its index in the line. */
  readonly origins: number[];
  /** Set if a shell would have put a variable or a home folder into it. */
  expansion?: LaunchSyntaxError;
}

const PROMPT = /^\s*(?:\$|[\w.-]+@[\w.-]+:\S* ?[$#])[ \t]/;
/** Web pages often leave blanks after the backslash. */
const CONTINUATION = /\\[ \t]*\r?\n/y;
const GAP = /[ \t]+|#[^\n]*/y;
const LINE_BREAK = /[\r\n]/y;
const REDIRECTION = /(?:\d?(?:>>|[<>]&?)|&>>?)[ \t]*/y;
const WORD_END = /[ \t\r\n<>|&;]/;

/** The command's words, without a prompt, comments and trailing redirections. */
export function shellWords(line: string): Word[] {
  return new Splitter(line).words();
}

class Splitter {
  readonly #line: string;
  #at: number;

  constructor(line: string) {
    this.#line = line;
    this.#at = PROMPT.exec(line)?.[0].length ?? (line.startsWith("\uFEFF") ? 1 : 0);
  }

  words(): Word[] {
    const words: Word[] = [];
    /** What ended the arguments, to be thrown if more follow. */
    let ended: (() => LaunchSyntaxError) | undefined;
    let lineBreak: number | undefined;
    while (this.#at < this.#line.length) {
      const start = this.#at;
      if (this.#skip(GAP) || this.#skip(CONTINUATION)) continue;
      if (this.#skip(LINE_BREAK)) {
        if (words.length > 0) lineBreak ??= start;
      } else if (this.#skip(REDIRECTION)) {
        ended ??= () => this.#special(start, "redirection");
        if (this.#word().text === "") throw ended();
      } else if (this.#line[start] === "|") {
        throw new LaunchSyntaxError(
          start,
          'A shell pipe ("|") cannot be part of a pipeline',
          'Give the gst-launch-1.0 command alone, and link its elements with "!"',
        );
      } else if (this.#skip(/[&;]/y)) {
        ended ??= () => this.#special(start, "end of the command");
      } else {
        const word = this.#word();
        if (ended) throw ended();
        // A line broken beside "!" has only lost its backslash.
        if (lineBreak !== undefined && word.text !== "!" && words.at(-1)?.text !== "!") {
          throw new LaunchSyntaxError(
            lineBreak,
            "A second command starts after this line",
            "Give one command, and end each line that continues with a backslash",
          );
        }
        lineBreak = undefined;
        words.push(word);
      }
    }
    return words;
  }

  #special(at: number, role: string): LaunchSyntaxError {
    return new LaunchSyntaxError(
      at,
      `A shell takes ${excerpt(this.#line[at])} for the ${role}, yet more follows`,
      "Give one command with its redirections last, or put the argument in single quotes",
    );
  }

  #skip(pattern: RegExp): boolean {
    pattern.lastIndex = this.#at;
    const found = pattern.test(this.#line);
    if (found) this.#at = pattern.lastIndex;
    return found;
  }

  #word(): Word {
    const line = this.#line;
    const word: Word = { text: "", start: this.#at, origins: [] };
    while (this.#at < line.length && !WORD_END.test(line[this.#at])) {
      const char = line[this.#at];
      if (this.#skip(CONTINUATION)) continue;
      if (char === "'" || char === '"') {
        this.#quoted(word, char);
        continue;
      }
      if (char === "\\") this.#at++;
      else this.#checkUnquoted(word);
      if (this.#at < line.length) this.#copy(word);
    }
    return word;
  }

  #copy(word: Word): void {
    word.origins.push(this.#at);
    word.text += this.#line[this.#at++];
  }

  #quoted(word: Word, mark: string): void {
    const line = this.#line;
    const start = this.#at++;
    while (line[this.#at] !== mark) {
      if (this.#at >= line.length) {
        throw new LaunchSyntaxError(start, "This quote is not closed", `Add the closing ${mark}`);
      }
      if (mark === '"') {
        if (this.#skip(/\\\r?\n/y)) continue;
        if (!this.#skip(/\\(?=["$`\\])/y)) this.#checkExpansion(word, /\$[\w{@*#?!$-]/y);
      }
      this.#copy(word);
    }
    this.#at++;
  }

  #checkUnquoted(word: Word): void {
    const char = this.#line[this.#at];
    if (/[“”‘’„\u00a0]/.test(char)) {
      throw new LaunchSyntaxError(
        this.#at,
        `${char === "\u00a0" ? "A no-break space" : `The typographic quote ${char}`} ` +
          "means nothing to a shell",
        "Replace it with a plain one",
      );
    }
    const startsValue = this.#at === word.start || this.#line[this.#at - 1] === "=";
    this.#checkExpansion(word, startsValue ? /\$[\w{@*#?!$'"-]|~\//y : /\$[\w{@*#?!$'"-]/y);
  }

  #checkExpansion(word: Word, variable: RegExp): void {
    const at = this.#at;
    const fault = (what: string) =>
      new LaunchSyntaxError(
        at,
        `${excerpt(this.#line.slice(at, at + 41).split(/\s/)[0])} needs a shell to ${what}`,
        "Write the value in its place, or put it in single quotes if it is meant as it stands",
      );
    if (this.#line[at] === "`" || this.#line.startsWith("$(", at)) throw fault("run it");
    variable.lastIndex = at;
    if (variable.test(this.#line)) word.expansion ??= fault("expand it");
  }
}
