/**
 * What the readers of each format give.
 * @module
 */

/** The most that one row may hold. More than that comes of a quote or bracket left open. */
export const ROW_CHARACTERS = 2 ** 20;

/** Something wrong with a file of rows. Thrown where reading cannot go on, and otherwise yielded. */
export class Mistake extends Error {
  /** The line concerned, unless it is the whole file. */
  readonly line: number | undefined;

  constructor(line: number | undefined, message: string) {
    super(message);
    this.line = line;
  }
}
