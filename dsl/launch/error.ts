/** A launch string or a shell line that cannot be read. */
export class LaunchSyntaxError extends SyntaxError {
  /** The name of this class. */
  override readonly name = "LaunchSyntaxError";
  /** Where the fault is, as an index into the text that was given. */
  readonly offset: number;
  /** What is wrong, as a sentence without its full stop. */
  override readonly cause: string;
  /** What to do about it, in the same form. */
  readonly cure: string;

  /** Builds the message from the three parts. */
  constructor(offset: number, cause: string, cure: string) {
    super(`${cause} (at character ${offset + 1}). ${cure}.`);
    this.offset = offset;
    this.cause = cause;
    this.cure = cure;
  }
}

/** The start of `text` in quotes, short enough for a message. */
export function excerpt(text: string): string {
  return JSON.stringify(text.length > 40 ? text.slice(0, 40).toWellFormed() + "…" : text);
}
