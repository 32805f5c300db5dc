/**
 * Makes text safe for a terminal. A file's name can hold any character, and some of them move the
 * cursor, retitle the window or reverse what follows.
 * @module
 */

const UNSEEN = /[\p{Cc}\u2028\u2029\u202a-\u202e\u2066-\u2069]/gu;
const SHORT: Readonly<Record<string, string>> = { "\n": "\\n", "\r": "\\r", "\t": "\\t" };

/** A name on one line, with each control character as JSON would escape it. */
export function printable(name: string): string {
  return name.replace(
    UNSEEN,
    (char) => SHORT[char] ?? `\\u${char.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
}

/** The same for a message. It keeps its own lines, but not a line break in a quoted name. */
export function printableMessage(message: string): string {
  let isQuoted = false;
  return message.split("\n").map((line, index) => {
    // An indented line is ours. It may be a piece of a file, whose quotes need not pair.
    const isOwn = line.startsWith("  ");
    const lead = index === 0 ? "" : isQuoted && !isOwn ? "\\n" : "\n";
    const isOdd = line.replaceAll('\\"', "").split('"').length % 2 === 0;
    isQuoted = !isOwn && isQuoted !== isOdd;
    return lead + printable(line);
  }).join("");
}
