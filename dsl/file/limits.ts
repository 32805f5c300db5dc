/** How much a pipeline file may hold. A show of 10,000 slides takes about a tenth of each. */
export const LIMITS = {
  /** The file's size. */
  bytes: 8 * 2 ** 20,
  /** Lists and objects inside each other. */
  depth: 100,
  /** Keys and values, with every alias written out. */
  values: 500_000,
  /** Characters in all values, with every alias and variable written out. */
  characters: 16_000_000,
} as const;
